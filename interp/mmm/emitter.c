#include "interp/mmm/emitter.h"

#include "interp/mmm/heap.h"

size_t mmm_emit(Emitter *emitter, Opcode opcode, int32_t a, int32_t b, int32_t c) {
    GArray *code = emitter->prototype->code;
    budget_spend(emitter->budget, 1, emitter->term->span);
    g_array_append_val(code, ((Instruction){opcode, a, b, c, emitter->term}));
    return code->len - 1;
}

int32_t mmm_emit_push(Emitter *emitter, Opcode opcode, int32_t b, int32_t c) {
    int32_t target = emitter->top++;
    emitter->prototype->register_count = MAX(emitter->prototype->register_count, emitter->top);
    mmm_emit(emitter, opcode, target, b, c);
    return target;
}

void mmm_land_jump(Emitter *emitter, size_t jump) {
    GArray *code = emitter->prototype->code;
    Instruction *instruction = &g_array_index(code, Instruction, jump);
    *(instruction->opcode == I_JMP ? &instruction->a : &instruction->b) =
        (int32_t)(code->len - jump - 1);
}

int64_t mmm_reserve_state(Emitter *emitter, int64_t words) {
    int64_t position = emitter->prototype->state_size;
    int64_t room = context_limit(emitter->budget->context, LIMIT_MEMORY) / (int64_t)sizeof(Value);
    if (words > MIN(room, INT32_MAX) - position) {
        mmm_budget_exceed(emitter->budget, LIMIT_MEMORY, emitter->term->span,
                          "the state of this function");
    } else {
        emitter->prototype->state_size += words;
    }
    return position;
}

void mmm_shift_state(Emitter *emitter, int64_t position) {
    if (position != emitter->position) {
        mmm_emit(emitter, I_SHIFTSTATE, (int32_t)(position - emitter->position), 0, 0);
        emitter->position = position;
    }
}

static void gather(Emitter *emitter, int32_t first, const Layout *tuple) {
    emitter->top = first;
    mmm_emit_push(emitter, I_TUPLE, (int32_t)tuple->count, 0);
}

void mmm_emit_get_state(Emitter *emitter, const Layout *layout, int64_t position) {
    if (!layout->is_tuple) {
        mmm_shift_state(emitter, position);
        mmm_emit_push(emitter, I_GETSTATE, 0, 0);
        return;
    }
    int32_t first = emitter->top;
    for (uint32_t i = 0; i < layout->count; position += layout->parts[i++]->width) {
        mmm_emit_get_state(emitter, layout->parts[i], position);
    }
    gather(emitter, first, layout);
}

void mmm_emit_set_state(Emitter *emitter, const Layout *layout, int64_t position, int32_t value) {
    if (!layout->is_tuple) {
        mmm_shift_state(emitter, position);
        mmm_emit(emitter, I_SETSTATE, value, 0, 0);
    }
    for (uint32_t i = 0; i < layout->count; position += layout->parts[i++]->width) {
        int32_t element = mmm_emit_push(emitter, I_ELEMENT, value, (int32_t)i);
        mmm_emit_set_state(emitter, layout->parts[i], position, element);
        emitter->top = element;
    }
}

void mmm_emit_delay(Emitter *emitter, const Layout *layout, int64_t position, int64_t words,
                    int32_t value, int32_t time) {
    if (!layout->is_tuple) {
        mmm_shift_state(emitter, position);
        mmm_emit(emitter, I_DELAY, value, value, time);
        return;
    }
    int32_t first = emitter->top;
    for (uint32_t i = 0; i < layout->count; position += words * layout->parts[i++]->width) {
        int32_t element = mmm_emit_push(emitter, I_ELEMENT, value, (int32_t)i);
        mmm_emit_delay(emitter, layout->parts[i], position, words, element, time);
    }
    gather(emitter, first, layout);
    mmm_emit(emitter, I_MOVE, value, first, 0);
    emitter->top = first;
}
