#include "interp/mmm/lower/form.h"

Form mmm_form_tuple(Circuit *circuit, uint32_t count) {
    Budget *budget = circuit->budget;
    budget_spend(budget, count, circuit->span);
    return (Form){FORM_TUPLE, count, .parts = ARENA_NEW(circuit->scratch, Form, count)};
}

Form mmm_form_zero(Circuit *circuit, const Layout *layout) {
    if (!layout->is_tuple) {
        return form_of_signal(mmm_known(circuit, 0));
    }
    Form tuple = mmm_form_tuple(circuit, layout->count);
    for (uint32_t i = 0; i < layout->count; i++) {
        tuple.parts[i] = mmm_form_zero(circuit, layout->parts[i]);
    }
    return tuple;
}

static Form zip(Circuit *circuit, Form a, Form b, Combiner combine, void *data, int depth) {
    if (depth > MMM_TYPE_DEPTH) {
        mmm_circuit_refuse(circuit, "these tuples nest too deeply");
        return a;
    }
    if (circuit->budget->failed) {
        return a;
    }
    if (a.kind == FORM_NUMBER) {
        return form_of_signal(combine(circuit, a.signal, b.signal, data));
    }
    if (a.kind == FORM_CLOSURE) {
        if (a.closure != b.closure) {
            mmm_circuit_refuse(circuit, "which function this is depends on a signal");
        }
        return a;
    }
    Form tuple = mmm_form_tuple(circuit, a.count);
    for (uint32_t i = 0; i < a.count; i++) {
        tuple.parts[i] = zip(circuit, a.parts[i], b.parts[i], combine, data, depth + 1);
    }
    return tuple;
}

Form mmm_form_zip(Circuit *circuit, Form a, Form b, Combiner combine, void *data) {
    return zip(circuit, a, b, combine, data, 0);
}

static Signal choose(Circuit *circuit, Signal x, Signal otherwise, void *arm) {
    return mmm_signal_choose(circuit, arm, x, otherwise);
}

Form mmm_form_choose(Circuit *circuit, Region *arm, Form x, Form otherwise) {
    return mmm_form_zip(circuit, x, otherwise, choose, arm);
}
