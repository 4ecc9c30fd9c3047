#include "tools/cli/command.h"

#include "tools/io/terminal.h"

Status finish(Context *context) {
    print_diagnostics(context, stderr);
    return context->misused ? STATUS_USAGE : context_failed(context) ? STATUS_FINDING : STATUS_OK;
}
