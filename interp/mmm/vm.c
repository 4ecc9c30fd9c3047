#include "interp/mmm/vm.h"

#include <string.h>

// The position of an upvalue that holds its value itself.
#define CLOSED SIZE_MAX

typedef struct {
    const Instruction *next;
    size_t base;           // of its registers; the result goes to the one before
    const Value *upvalues; // of the innermost closure; a function called directly uses none
    Value *state;          // the slides' SPtr + SPos
} Frame;

typedef struct {
    Machine machine;
    const Bytecode *bytecode;
    GArray *registers;     // of Value
    GArray *open_upvalues; // of Object *, for each register
    GArray *callers;       // of Frame
    Frame frame;
} Vm;

static Value *register_at(const Vm *vm, size_t index) {
    return &g_array_index(vm->registers, Value, index);
}

static Object **open_upvalue_at(const Vm *vm, size_t index) {
    return &g_array_index(vm->open_upvalues, Object *, index);
}

static bool reserve_registers(Vm *vm, size_t count, Span span) {
    Runtime *runtime = &vm->machine.runtime;
    if (count <= vm->registers->len) {
        return true;
    }
    // An array doubles when it grows.
    size_t bytes = 2 * (count - vm->registers->len) * (sizeof(Value) + sizeof(Object *));
    if (!mmm_has_room(runtime, bytes, span)) {
        return false;
    }
    runtime->frame_bytes += bytes;
    g_array_set_size(vm->registers, (guint)count);
    g_array_set_size(vm->open_upvalues, (guint)count);
    return true;
}

static const Prototype *prototype_in(const Vm *vm, Value value) {
    return vm->bytecode->prototypes->pdata[value.prototype];
}

// `callee` lacks only its first instruction.
static void enter(Vm *vm, const Prototype *prototype, Frame callee, Span call) {
    if (mmm_budget_enter(&vm->machine.runtime.budget, prototype->lambda->function, call) &&
        reserve_registers(vm, callee.base + prototype->register_count, call)) {
        g_array_append_val(vm->callers, vm->frame);
        vm->frame = callee;
        vm->frame.next = instruction_at(prototype, 0);
    }
}

static void enter_closure(Vm *vm, Object *closure, size_t base, Span call) {
    const Prototype *prototype = closure->function;
    Value *store = closure->values + prototype->upvalues->len;
    enter(vm, prototype, (Frame){NULL, base, closure->values, store}, call);
}

static void call(Vm *vm, const Instruction *instruction, Value callee) {
    size_t base = vm->frame.base + instruction->a + 1;
    Span span = instruction->term->span;
    if (instruction->opcode == I_CALLCLS) {
        enter_closure(vm, callee.object, base, span);
        return;
    }
    const Prototype *prototype = prototype_in(vm, callee);
    Value *state = vm->frame.state;
    if (instruction->opcode == I_CALLREC) {
        Object *store = state->object
                            ? state->object
                            : mmm_allocate(&vm->machine.runtime, prototype->state_size, span);
        *state = value_of_object(VALUE_STATE, store);
        state = store ? store->values : NULL;
    }
    enter(vm, prototype, (Frame){NULL, base, vm->frame.upvalues, state}, span);
}

// The callee shares its caller's state pointer, unless it ran on another store.
static void leave(Vm *vm, Value result) {
    *register_at(vm, vm->frame.base - 1) = result;
    Value *state = vm->frame.state;
    vm->frame = g_array_index(vm->callers, Frame, --vm->callers->len);
    if (vm->frame.next && vm->frame.next[-1].opcode == I_CALL) {
        vm->frame.state = state;
    }
    budget_leave(&vm->machine.runtime.budget);
}

// While its variable is in scope, an upvalue is open: it points at the variable's register.
static Value *upvalue(const Vm *vm, size_t index) {
    Object *cell = vm->frame.upvalues[index].object;
    return cell->position == CLOSED ? cell->values : register_at(vm, cell->position);
}

static Value open_upvalue(Vm *vm, size_t position, Span span) {
    Object **cell = open_upvalue_at(vm, position);
    if (!*cell && (*cell = mmm_allocate(&vm->machine.runtime, 1, span))) {
        (*cell)->position = position;
    }
    return value_of_object(VALUE_CELL, *cell);
}

static void close_upvalues(const Vm *vm, size_t first, size_t count) {
    for (size_t position = first; position < first + count; position++) {
        Object *cell = g_steal_pointer(open_upvalue_at(vm, position));
        if (cell) {
            cell->values[0] = *register_at(vm, position);
            cell->position = CLOSED;
        }
    }
}

static Value make_closure(Vm *vm, const Prototype *prototype, Span span) {
    const GArray *upvalues = prototype->upvalues;
    Object *closure =
        mmm_allocate(&vm->machine.runtime, upvalues->len + prototype->state_size, span);
    if (closure) {
        closure->function = prototype;
        for (guint i = 0; i < upvalues->len; i++) {
            Upvalue from = g_array_index(upvalues, Upvalue, i);
            closure->values[i] = from.in_register
                                     ? open_upvalue(vm, vm->frame.base + from.index, span)
                                     : vm->frame.upvalues[from.index];
        }
    }
    return value_of_object(VALUE_CLOSURE, closure);
}

static Value make_tuple(Vm *vm, const Value *elements, size_t count, Span span) {
    Object *tuple = count ? mmm_allocate(&vm->machine.runtime, count, span) : NULL;
    if (tuple) {
        memcpy(tuple->values, elements, count * sizeof *elements);
    }
    return value_of_object(VALUE_TUPLE, tuple);
}

// The slides' update_ringbuffer. It writes before it reads, so a time of 0 gives `value` itself.
static Value update_ring(Value *ring, size_t length, Value value, Value time) {
    size_t write = (size_t)ring[RING_WRITE].number;
    size_t age = delay_age(length, time.number);
    size_t read = write >= age ? write - age : write + length - age;
    ring[RING_HEADER + write] = value;
    ring[RING_READ].number = (double)read;
    ring[RING_WRITE].number = write + 1 < length ? (double)(write + 1) : 0;
    ring[RING_LENGTH].number = (double)length;
    return value_tainted(ring[RING_HEADER + read], time.taint);
}

static void execute(Vm *vm, const Instruction *instruction) {
    Runtime *runtime = &vm->machine.runtime;
    Frame *frame = &vm->frame;
    Value *r = register_at(vm, frame->base);
    const Term *term = instruction->term;
    int32_t a = instruction->a;
    int32_t b = instruction->b;
    int32_t c = instruction->c;
    switch (instruction->opcode) {
    case I_MOVE: r[a] = r[b]; break;
    case I_MOVECONST: r[a] = g_array_index(vm->bytecode->constants, Value, b); break;
    case I_GETUPVALUE: r[a] = *upvalue(vm, b); break;
    case I_SETUPVALUE: *upvalue(vm, b) = r[a]; break;
    case I_GETGLOBAL: r[a] = runtime->globals->values[b]; break;
    case I_SETGLOBAL: runtime->globals->values[b] = r[a]; break;
    case I_GETSTATE: r[a] = *frame->state; break;
    case I_SETSTATE: *frame->state = r[a]; break;
    case I_SHIFTSTATE: frame->state += a; break;
    case I_DELAY: r[a] = update_ring(frame->state, delay_length(term), r[b], r[c]); break;
    case I_JMP: frame->next += a; break;
    case I_JMPIFNEG: frame->next += r[a].number > 0 ? 0 : b; break;
    case I_CHOSEN: r[a] = value_tainted(r[b], r[a].taint); break;
    case I_CALL:
    case I_CALLREC:
    case I_CALLCLS: call(vm, instruction, r[a]); break;
    case I_CLOSURE: r[a] = make_closure(vm, prototype_in(vm, r[b]), term->span); break;
    case I_CLOSE: close_upvalues(vm, frame->base + a, b); break;
    case I_RETURN: leave(vm, r[a]); break;
    case I_TUPLE: r[a] = make_tuple(vm, &r[a], b, term->span); break;
    case I_ELEMENT: r[a] = value_element(r[b], c); break;
    case I_NOW: r[a] = value_of_number(runtime->now, 0); break;
    case I_PRIMITIVE: r[a] = mmm_operate(runtime, term, r[b], r[c]); break;
    }
}

static Value apply(Machine *machine, Value closure, const Value *arguments) {
    Vm *vm = (Vm *)machine;
    const Budget *budget = &machine->runtime.budget;
    const Term *lambda = ((const Prototype *)closure.object->function)->lambda;
    enter_closure(vm, closure.object, 1, lambda->span);
    for (uint32_t i = 0; i + 1 < lambda->count && !budget->failed; i++) {
        *register_at(vm, 1 + i) = arguments[i];
    }
    while (vm->frame.next && !budget->failed) {
        execute(vm, vm->frame.next++);
    }
    return budget->failed ? closure : *register_at(vm, 0);
}

// The top level is no call of the program's, so it does not count towards the depth.
static Value start(Machine *machine) {
    Vm *vm = (Vm *)machine;
    const Prototype *prototype = vm->bytecode->prototypes->pdata[0];
    Value top = make_closure(vm, prototype, prototype->lambda->span);
    machine->runtime.budget.depth--;
    Value dsp = top.object ? apply(machine, top, (Value[1]){0}) : top;
    machine->runtime.budget.depth++;
    return dsp;
}

Machine *mmm_vm(Arena *arena, const Bytecode *bytecode, const char *phase) {
    Vm *vm = ARENA_NEW(arena, Vm, 1);
    *vm = (Vm){.machine = {mmm_runtime(bytecode->unit->module, phase), start, apply},
               .bytecode = bytecode,
               .registers = arena_array(arena, sizeof(Value)),
               .open_upvalues = arena_array(arena, sizeof(Object *)),
               .callers = arena_array(arena, sizeof(Frame))};
    return &vm->machine;
}
