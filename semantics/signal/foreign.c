#include "semantics/signal/foreign.h"

void foreign_results(const ForeignCode *code, size_t count, size_t arity, const double *arguments,
                     double *results) {
    ForeignHost *host = code->host;
    if (host && !host->failure) {
        host->call(host, code, count, arity, arguments, results);
    }
    for (size_t i = 0; i < count; i++) {
        double result = !host ? code->call(arguments + i * arity) : host->failure ? 0 : results[i];
        results[i] = code->result == KIND_INT ? saturate(result) : result;
    }
}

bool check_foreign_calls(const Graph *graph) {
    for (guint i = 0; graph->foreigns && i < graph->foreigns->len; i++) {
        const ForeignHost *host = g_array_index(graph->foreigns, ForeignCode, i).host;
        if (host && host->failure) {
            report_error_at(graph->context, ERROR_FOREIGN, host->culprit, "%s", host->failure);
            return false;
        }
    }
    return true;
}
