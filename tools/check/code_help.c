#include "tools/check/code_help.h"

#include <string.h>

#define GUARD                                                                                      \
    "Clamp the operand with min and max, guard the operation with select2, or narrow the range "   \
    "of a control or an input. `mrsem check --witness` looks for a run in which it happens."
#define OUR_FAULT "This is a fault of mrsem. Report it, with the program and the command."

static const CodeHelp HELP[] = {
    {"syntax", "Syntax error", "The text is not a program of its language.",
     "Correct the text at the marked place. If it is in another language, say so with --language."},
    {"undefined-name", "Undefined name", "A name, a label or an imported file cannot be found.",
     "Check the spelling, define or import the name, or add the library's folder with -I."},
    {"arity", "Wrong number of signals or arguments",
     "The inputs and outputs of two composed diagrams do not fit, or a function has the wrong "
     "number of arguments.",
     "Make the two counts in the message agree."},
    {"type", "Type error",
     "An operand has a kind, a shape or a value that its operation does not take.",
     "Give the operation what the message asks for, such as a constant or a vector of the same "
     "size."},
    {"rate", "Rates do not agree", "No choice of rates satisfies every operation of the program.",
     "Convert one signal with up, down, vectorize or serialize. `mrsem explain` shows why a signal "
     "has its rate."},
    {"clock", "Clocks do not agree",
     "Signals on different clocks are combined, or a clock is not valid.",
     "Bring the signals onto one clock with sample and hold, or pass them through the inputs of "
     "the clocked block."},
    {"causality", "Loop without a delay", "A sample may depend on itself or on a later sample.",
     "Put a delay of at least one sample on every path round the loop."},
    {"limit", "Limit exceeded",
     "LoadedProgram or running the program costs more than a limit allows.",
     "Look for endless recursion or a huge size, or raise the limit with --limit NAME=N."},
    {"unsupported", "Unsupported construct",
     "The program uses something that mrsem cannot run or analyse.",
     "Replace the construct that the message names. The program's own C code needs --foreign."},
    {"foreign", "Foreign code did not return",
     "The program's own C code exited, crashed or hung when it was run.",
     "Make the function return for the arguments in the message, or keep its arguments in the "
     "range that it takes."},
    {"usage", "Program not checked",
     "A file cannot be read, or an option does not fit the program.",
     "Correct the path or the option that the message names."},
    {"engines-differ", "The engines differ", "Two engines of mrsem computed different samples.",
     OUR_FAULT},
    {"unsound", "Value outside its type",
     "A run under --verify contradicted what the checker had inferred.", OUR_FAULT},
    {"division-by-zero", "Possible division by zero",
     "The intervals cannot exclude that the divisor of /, %, fmod or remainder is 0.", GUARD},
    {"domain", "Argument may be outside its domain",
     "The intervals cannot exclude that the argument of sqrt, log, asin, ^ or the like is outside "
     "its domain.",
     GUARD},
    {"cast-overflow", "Cast to int may overflow",
     "The intervals cannot exclude that NaN, or a value past 32 bits, is cast to an int.", GUARD},
    {"shift-range", "Shift count may be out of range",
     "The intervals cannot exclude a shift count below 0 or above 31.", GUARD},
    {"delay-range", "Delay may be out of range",
     "The intervals cannot exclude a delay that is negative, or that has no usable bound.", GUARD},
    {"index-range", "Index may be out of range",
     "The intervals cannot exclude an index outside its vector or its table.", GUARD},
    {"blow-up", "Feedback loop blows up",
     "At a legal setting of the controls, a loop grows until an output overflows or passes 1e12.",
     "Run the eval command in the message to see it. Keep the loop's gain below 1, or narrow the "
     "range of the controls that it names."},
    {"overflow", "Output overflows",
     "With inputs and controls in their ranges, an output becomes infinite or NaN.",
     "Run the eval command in the message to see it. Clamp the operand, or narrow the range of a "
     "control or an input."},
    {"denormal", "Loop decays into subnormal numbers",
     "The state of a feedback loop decays into subnormal numbers, on which many processors are far "
     "slower.",
     "Compile with faust -ftz, have the host flush subnormal numbers to zero, or add a tiny offset "
     "inside the loop."},
    {"widget", "Flawed widget", "A control has a step of 0, or a logarithmic scale that reaches 0.",
     "Give it a positive step, and keep a logarithmic range away from 0."},
    {"state-reset", "State is reset at every tick",
     "A closure that has state is made anew at every tick, so that state always starts from zero.",
     "Make the closure once, outside dsp."},
    {"state-shared", "State is shared",
     "A closure has one state, which is advanced more than once in a tick.",
     "Make a closure for each use."},
    {"soundfile", "Sound file not read",
     "A sound file cannot be found or read, so it is taken as silence.",
     "Correct its path, or add its folder with -I."},
    {"input", "Doubtful input file", "A file given to --input may not be read as it was meant.",
     "Compare its columns and its sample rate with the program's inputs."},
    {"unchecked", "Denied warning not looked for",
     "A code given to --deny could not be looked for in this program, so its absence shows "
     "nothing.",
     "Remove the obstacle that the message names, or take the code out of --deny."},
    {NULL, "Finding of mrsem check", "The checker has found something wrong with the program.",
     "The message gives the cause."},
};

const CodeHelp *code_help(const char *code) {
    const CodeHelp *help = HELP;
    while (help->code && strcmp(help->code, code) != 0) {
        help++;
    }
    return help;
}
