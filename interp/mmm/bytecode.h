// The register bytecode of the slides, with what tuples, globals and assignment add to it.
#pragma once

#include "interp/mmm/unit.h"

// R is the registers of the running function, K the constants, U its upvalues, G the globals, and
// S[p] the word at the position p of the current state store.
//   X(name, operands in a listing, meaning)
// clang-format off
#define INSTRUCTIONS(X) \
    X(MOVE,       2, "R(A) := R(B)") \
    X(MOVECONST,  2, "R(A) := K(B)") \
    X(GETUPVALUE, 2, "R(A) := U(B)") \
    X(SETUPVALUE, 2, "U(B) := R(A)") \
    X(GETGLOBAL,  2, "R(A) := G(B)") \
    X(SETGLOBAL,  2, "G(B) := R(A)") \
    X(GETSTATE,   1, "R(A) := S[p]") \
    X(SETSTATE,   1, "S[p] := R(A)") \
    X(SHIFTSTATE, 1, "p += A") \
    X(DELAY,      3, "R(A) := R(B) as it was R(C) calls ago, by the ring buffer at S[p]") \
    X(JMP,        1, "PC += A") \
    X(JMPIFNEG,   2, "unless R(A) > 0, PC += B") \
    X(CHOSEN,     2, "R(A) := R(B), which the condition in R(A) chose") \
    X(CALL,       3, "R(A) := function R(A) of the B registers after it; C is 1 result") \
    X(CALLREC,    3, "the same, on the store that S[p] holds") \
    X(CALLCLS,    3, "the same for the closure R(A), on its own store") \
    X(CLOSURE,    2, "R(A) := a closure of function R(B), with a store of zeros") \
    X(CLOSE,      2, "closes the upvalues of the B registers from R(A) on") \
    X(RETURN,     2, "returns R(A); B is 1 result") \
    X(TUPLE,      2, "R(A) := the tuple of the B registers from R(A) on") \
    X(ELEMENT,    3, "R(A) := element C of R(B)") \
    X(NOW,        1, "R(A) := the tick") \
    X(PRIMITIVE,  3, "R(A) := R(B) op R(C), listed as ADDF, SINF and so on")
// clang-format on

#define INSTRUCTION_ID(name, ...) I_##name,
typedef enum { INSTRUCTIONS(INSTRUCTION_ID) } Opcode;
#undef INSTRUCTION_ID

// A ring buffer is its read index, its write index and its length, then its samples.
enum { RING_READ, RING_WRITE, RING_LENGTH, RING_HEADER };

typedef struct {
    Opcode opcode;
    int32_t a, b, c;
    const Term *term; // its place in the text, the operator of a primitive, a delay's length
} Instruction;

typedef struct {
    bool in_register; // of the function that makes the closure; otherwise among its upvalues
    int32_t index;
} Upvalue;

typedef struct {
    const Term *lambda;
    const Layout *instance;
    uint32_t index;
    GArray *code;     // of Instruction
    GArray *upvalues; // of Upvalue
    int32_t register_count;
    int64_t state_size; // in words
} Prototype;

typedef struct Bytecode {
    const Unit *unit;
    GArray *constants;     // of Value: numbers and prototypes
    GPtrArray *prototypes; // the first is the top level
} Bytecode;

// Compiles the functions that the top level can reach, one generic in what it stores once for each
// instance. The unit's context owns the result. Returns NULL after reporting a limit.
Bytecode *mmm_compile(const Unit *unit);

void mmm_list_bytecode(const Bytecode *bytecode, GString *out);

static inline const Instruction *instruction_at(const Prototype *prototype, size_t index) {
    return &g_array_index(prototype->code, Instruction, index);
}
