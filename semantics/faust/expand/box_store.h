// Building boxes. Each function returns NULL if it is given NULL or reports an error, so calls
// can be nested.
#pragma once

#include "semantics/faust/box.h"
#include "semantics/faust/budget.h"
#include "semantics/faust/byte_table.h"

typedef struct {
    Budget *budget;
    GHashTable *classes; // the first box of each class
    ByteTable payloads;  // labels, routes and elements, so that equal ones are one pointer
    uint32_t slot_count;
} BoxStore;

BoxStore box_store_new(Budget *budget);

// A box like `model`, of which only the kind, the parts, the payload and the place are read, and
// the arity of a soundfile or of foreign code. A composition that does not fit is NOT_A_DIAGRAM
// rather than an error, since a pattern may yet take it apart.
Box *box_make(BoxStore *store, const Box *model);
// `box` with other parts.
Box *box_remake(BoxStore *store, const Box *box, Box *left, Box *right);

Box *box_leaf(BoxStore *store, BoxKind kind, const Place *place);
Box *box_number(BoxStore *store, Constant number, const Place *place);
Box *box_primitive(BoxStore *store, Op op, const Place *place);
Box *box_slot(BoxStore *store, const Place *place);
Box *box_route(BoxStore *store, uint32_t inputs, uint32_t outputs, const GArray *connections,
               const Place *place);
// `count` wires side by side; a box with no input and no output for 0.
Box *box_bus(BoxStore *store, uint32_t count, const Place *place);
Box *box_compose(BoxStore *store, BoxKind kind, Box *left, Box *right, const Place *place);
// parts[0] op (parts[1] op ...), for `count` >= 1.
Box *box_chain(BoxStore *store, BoxKind kind, Box *const *parts, size_t count, const Place *place);
Box *box_abstraction(BoxStore *store, const Box *slot, Box *body, const Place *place);
