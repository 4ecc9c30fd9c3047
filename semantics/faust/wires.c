#include "semantics/faust/wires.h"

void *wires_reserve(Wires *wires, size_t size) {
    return size <= sizeof wires->few ? wires->few : (wires->many = g_malloc0(size));
}
