// The network: the form in which the stream engine runs a graph. Each signal computes its samples
// in order, as far as its operands allow, and keeps those that may still be read.
#pragma once

#include "interp/engine.h"
#include "interp/stream/running/formula.h"
#include "typing/types.h"

// More samples than any run reaches. Counts saturate here, so adding two cannot overflow.
#define FAR (INT64_MAX / 4)

typedef struct Signal Signal;

// The signals of one rate on one clock.
typedef struct Domain {
    mpq_srcptr rate;
    NodeId clock;
    Signal *runs;           // of the clock; NULL on the base clock
    struct Domain *sibling; // the next one on the same clock
    mpq_srcptr scale;       // samples for each run of the clock, or for each tick
    int64_t settled;        // samples before this slice
    int64_t target;         // samples to its end, as far as the clock is known
} Domain;

// What a signal computes. The operands are given in brackets, and n is its `size`.
typedef enum {
    ACTION_CONSTANT,
    ACTION_CONTROL,     // control n
    ACTION_FORMULA,     // of operands that have its width, or are uniform scalars
    ACTION_REPEAT,      // (x) repeated to its width
    ACTION_JOIN,        // (x...) end to end
    ACTION_INDEX,       // (v, i)
    ACTION_READ_TABLE,  // (i) of n cells
    ACTION_WRITE_TABLE, // (w, x, r) of n cells
    ACTION_INPUT,       // input n
    ACTION_WAVEFORM,    // of n numbers
    ACTION_BEGUN,       // 0 at the first tick, then 1
    ACTION_DELAY,       // (x, d), where d is at most n, and a scalar or a stream as wide as x
    ACTION_EVERY,       // (h)
    ACTION_FOREIGN,     // (x...)
    ACTION_UP,          // (x) by n
    ACTION_DOWN,        // (x) by n
    ACTION_VECTORIZE,   // (x) by n
    ACTION_LOOK_AHEAD,  // (x) by n: vectorize, by the rule of 2009
    ACTION_SERIALIZE,   // (v) of length n
    ACTION_RUNS,        // (h): the runs of clock h so far, this tick's included
    ACTION_SAMPLE,      // (x, runs)
    ACTION_STUFF,       // (x, runs)
    ACTION_HOLD,        // (y, runs)
    ACTION_WATCH,       // (fault) has no samples: it trips when the fault is not 0
    ACTION_STAMP,       // (fault): a new taint of hazard n where the fault is not 0
} Action;

// When a signal is computed, by increasing frequency. The first two are uniform: one sample stands
// for all ticks.
typedef enum { PACE_ONCE, PACE_ON_CHANGE, PACE_STREAM } Pace;

// Reading tick k of an operand reads tick k - lag of its signal.
typedef struct {
    Signal *signal;
    int64_t lag;
} Operand;

// A longer constant delay is an ACTION_DELAY, and lets a loop run in blocks.
enum { MAX_LAG = 15 };

typedef struct {
    double *cells;
    int64_t size;
    int64_t charge; // the cells that count against the memory limit
} Buffer;

typedef struct Reader {
    const Signal *signal;
    uint32_t operand;
    struct Reader *next;
} Reader;

struct Signal {
    // Tick k is at cells + (k - first) * stride, for first <= k < count.
    double *cells;
    int64_t first, stride;
    size_t mask; // see Row
    int64_t count;
    int64_t settled; // the count before this slice, to which a slice that fails goes back

    Action action;
    uint32_t arity;
    Operand *operands;
    Domain *domain;
    int64_t width, size;
    union {
        double constant;        // of a constant
        Meaning meaning;        // of a formula
        double *table;          // of a table
        const double *waveform; // of a waveform
        const ForeignCode *foreign;
        struct {           // of runs
            Domain *inner; // the first domain on the clock
            double work;   // the numbers that one run computes
        };
        bool closes_loop; // of a delay, whose amount must then be at least 1
    };

    // How its samples are kept: see window.h.
    Buffer *buffer;
    int64_t end;     // the buffer has room for the ticks before this
    int64_t origin;  // the ticks before this are 0 and were never stored
    int64_t history; // the greatest lag at which it is read
    int64_t pin;     // the engine still needs the ticks from this on
    Reader *readers; // those that may look further back than the history
    bool is_scratch; // shares its buffer, as no sample outlives the slice

    bool carries_taint; // its numbers are taints
    bool is_dormant;    // carries taints, none so far: it reads as 0 and is not computed
    bool is_tripped;    // a watch that has seen its fault, or a source of taints that is active
    bool is_tap;
    bool is_live;
    Pace pace;
    NodeId node;   // that it stems from
    uint32_t id;   // within a tick of a loop, signals are computed by increasing id
    uint32_t mark; // for the pass at work
};

// Why a slice cannot stand, by increasing gravity.
typedef enum {
    HALT_NONE,
    HALT_FAULT,   // a watch has tripped: run it again with the taints
    HALT_CROWDED, // a clock runs too often: run it again in shorter slices
    HALT_ERROR,   // reported
} Halt;

typedef struct {
    double value;     // now
    double low, high; // over the whole run
    bool varies;
} ControlState;

// What a run shares with the runs that fill its tables.
typedef struct {
    const Graph *graph;
    Arena *arena;
    int64_t memory_left;
    ControlState *controls;
    Signal **values;           // by node, for the network last lowered
    Signal **taints;           // likewise
    bool is_untainted;         // as in the run
    const Jitter *jitters;     // of the run, or NULL
    Signal **chains;           // by node, with jitters: the chain of sums that it ends, or NULL
    bool *visited;             // by node; all false between walks
    GHashTable *tables;        // see tables.h
    const Interval *intervals; // of the amounts of delays, once needed: see delay_bounds.h
} Shared;

typedef struct {
    Shared *shared;
    Arena *arena;
    const Stimulus *stimulus;
    mpq_srcptr tick_rate;
    bool looks_ahead; // so a signal may end a slice short of its domain's target
    GPtrArray *signals, *domains, *buffers;
    GPtrArray *changing; // the signals of PACE_ON_CHANGE, by increasing id
    GPtrArray *scratch;  // the buffers that signals share
    GHashTable *domain_index;
    GArray *table_writes;  // of this slice: see actions.h
    double work_left;      // the numbers that clocks may still ask for in this slice
    const Signal *crowded; // the runs that asked for more
    Halt halt;
} Network;

Network *network_new(Shared *shared, const Stimulus *stimulus, mpq_srcptr tick_rate);
void network_free(Network *network);

// The runs of a new clock have no operand and no domain yet.
Domain *network_domain(Network *network, mpq_srcptr rate, NodeId clock);
// The samples of a domain in `count` runs of its clock, or in that many ticks.
int64_t domain_samples(const Domain *domain, int64_t count);

// Adds a copy of `model`, reading `operands`. It is uniform if it can be, and then has its value.
Signal *network_add(Network *network, Signal model, Signal *const *operands);
// Computes a uniform signal again.
void network_refresh(Network *network, Signal *signal);

static inline Signal *network_signal(const Network *network, size_t id) {
    return network->signals->pdata[id];
}

static inline Context *network_context(const Network *network) {
    return network->shared->graph->context;
}

static inline const Origin *signal_origin(const Network *network, const Signal *signal) {
    return graph_node(network->shared->graph, signal->node)->origin;
}

static inline void network_halt(Network *network, Halt halt) {
    network->halt = MAX(network->halt, halt);
}

static inline bool signal_is_formula(const Signal *signal, Formula formula) {
    return signal->action == ACTION_FORMULA && signal->meaning.formula == formula;
}

static inline bool signal_is_fixed_scalar(const Signal *signal) {
    return signal->pace == PACE_ONCE && signal->width == 1;
}

// Whether it has samples of its own for each tick.
static inline bool signal_flows(const Signal *signal) {
    return signal->pace == PACE_STREAM && !signal->is_dormant;
}

static inline double *signal_at(const Signal *signal, int64_t tick) {
    return signal->cells + (tick - signal->first) * signal->stride;
}

static inline const double *operand_at(Operand operand, int64_t tick) {
    return signal_at(operand.signal, tick - operand.lag);
}

// The ticks that can be read.
static inline int64_t operand_count(Operand operand) {
    return operand.signal->count + operand.lag;
}

// An amount of delay or a number of runs: what is negative counts as 0.
static inline int64_t as_count(double number) {
    int64_t count = (int64_t)number;
    return MAX(count, 0);
}

static inline int64_t count_at(Operand operand, int64_t tick) {
    return as_count(*operand_at(operand, tick));
}

// For how many ticks from `from`, at least 1 and up to `to`, an operand is known to stay the same.
static inline int64_t steady_ticks(Operand operand, int64_t from, int64_t to) {
    if (!signal_flows(operand.signal)) {
        return to - from;
    }
    return operand.signal->width > 1 ? 1
                                     : (int64_t)run_length(operand_at(operand, from), to - from);
}

static inline Row operand_row(Operand operand, int64_t tick) {
    return (Row){operand_at(operand, tick), operand.signal->mask};
}

static inline int64_t saturating_product(int64_t a, int64_t b) {
    int64_t product = 0;
    return __builtin_mul_overflow(a, b, &product) ? FAR : MIN(product, FAR);
}
