// The contents of tables, filled once for each generator and size.
#pragma once

#include "interp/stream/network.h"

typedef struct {
    NodeId generator;
    int64_t size;
    double *values;
    double *taints; // NULL when no cell is tainted
} Table;

// Fills the tables that `roots` depend on. Returns false after reporting an error.
bool tables_fill(Shared *shared, const NodeId *roots, size_t root_count);
// The first contents of an OP_RDTABLE or an OP_RWTABLE, once they are filled.
const Table *table_of(const Shared *shared, const Node *node);
