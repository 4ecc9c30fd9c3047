#include "tools/export/history.h"

#include <inttypes.h>

// On a clock, a constant delay up to SHORT_DELAY is a chain of latches and a longer one a table.
enum { SHORT_DELAY = 4, LONGEST_LINE = 1 << 27 };

static Beat beat_of(const Circuit *circuit, NodeId id) {
    return circuit->schedule->beats[id];
}

Request sample_request(const Circuit *circuit, Spot spot) {
    return (Request){circuit->define_sample, spot.node, spot.lane, .element = spot.element};
}

NodeId wire_at(Circuit *circuit, Spot spot) {
    return circuit_ask(circuit, sample_request(circuit, spot));
}

// The same wire one step earlier.
static NodeId previous(Circuit *circuit, Request request, const Timeline *timeline) {
    bool wraps = request.lane == 0;
    request.lane = (wraps ? timeline->lanes : request.lane) - 1;
    return wire_lag(circuit, circuit_ask(circuit, request), wraps);
}

static NodeId define_count(Circuit *circuit, const Request *request) {
    NodeId before = previous(circuit, *request, request->beat.timeline);
    NodeId due = is_due(circuit, request->beat, request->lane);
    NodeId count = wire_binary(circuit, OP_ADD, before, due);
    count = request->argument ? wire_with(circuit, OP_MOD, count, request->argument) : count;
    return circuit_name(circuit, count, "count");
}

NodeId samples_before(Circuit *circuit, Beat beat, int64_t lane, int64_t modulus) {
    if (modulus == 1) {
        return wire_int(circuit, 0);
    }
    Request count = {define_count, .lane = lane, .argument = modulus, .beat = beat};
    return previous(circuit, count, beat.timeline);
}

NodeId is_due(Circuit *circuit, Beat beat, int64_t lane) {
    const Timeline *timeline = beat.timeline;
    NodeId running = circuit->running[timeline->index][lane];
    // Runs are whole, so the place of a lane in its run may already settle the question.
    int64_t whole = circuit->is_steady[timeline->index] ? timeline->lanes : timeline->steps;
    NodeId phase = whole % beat.period == 0
                       ? wire_int(circuit, lane % beat.period)
                       : samples_before(circuit, (Beat){timeline, 1, 0}, lane, beat.period);
    NodeId due = wire_and(circuit, running, wire_with(circuit, OP_EQ, phase, 0));
    return circuit_name(circuit, wire_lag(circuit, due, timeline->outer ? 0 : beat.latency), "due");
}

static NodeId define_started(Circuit *circuit, const Request *request) {
    NodeId due = is_due(circuit, request->beat, request->lane);
    return wire_if(circuit, due, wire_int(circuit, 1),
                   previous(circuit, *request, request->beat.timeline));
}

NodeId has_started(Circuit *circuit, Beat beat, int64_t lane) {
    return previous(circuit, (Request){define_started, .lane = lane, .beat = beat}, beat.timeline);
}

// A clock that never runs is left unfolded: its latches would lose the kind of what they keep.
static NodeId clock_value(Circuit *circuit, NodeId clock, int64_t lane) {
    int64_t runs = 0;
    return is_fixed(circuit->schedule, clock, &runs) && runs > 0
               ? wire_int(circuit, runs)
               : wire_at(circuit, (Spot){clock, lane, 0});
}

static NodeId is_running(Circuit *circuit, const Timeline *timeline, int64_t lane,
                         int64_t latency) {
    if (!timeline->outer) {
        return wire_int(circuit, 1);
    }
    Beat beat = beat_of(circuit, timeline->clock);
    int64_t run = lane / timeline->steps;
    int64_t outer_lane = run / timeline->runs;
    NodeId is_asked = wire_with(circuit, OP_GT, clock_value(circuit, timeline->clock, outer_lane),
                                run % timeline->runs);
    NodeId running = wire_and(circuit, is_due(circuit, beat, outer_lane), is_asked);
    return circuit_name(circuit, wire_lag(circuit, running, latency - beat.latency), "run");
}

void start_timelines(Circuit *circuit) {
    const GPtrArray *timelines = circuit->schedule->timelines;
    int64_t *latencies = ARENA_NEW(circuit->arena, int64_t, timelines->len);
    for (NodeId id = 0; id < circuit->source->count; id++) {
        latencies[beat_of(circuit, id).timeline->index] = beat_of(circuit, id).latency;
    }
    bool *is_steady = ARENA_NEW(circuit->arena, bool, timelines->len);
    circuit->is_steady = is_steady;
    circuit->running = ARENA_NEW(circuit->arena, NodeId *, timelines->len);
    for (size_t i = 0; i < timelines->len && !context_failed(circuit->source->context); i++) {
        const Timeline *timeline = timelines->pdata[i];
        circuit->running[i] = ARENA_NEW(circuit->arena, NodeId, timeline->lanes);
        is_steady[i] = true;
        for (int64_t lane = 0; lane < timeline->lanes; lane++) {
            circuit->running[i][lane] = is_running(circuit, timeline, lane, latencies[i]);
            is_steady[i] &= wire_is_int(circuit, circuit->running[i][lane], 1);
        }
    }
}

// Keeps the sample that is `argument` before the latest.
static NodeId define_latch(Circuit *circuit, const Request *request) {
    Beat beat = beat_of(circuit, request->node);
    Request newer = *request;
    newer.argument--;
    NodeId incoming =
        request->argument
            ? previous(circuit, newer, beat.timeline)
            : wire_at(circuit, (Spot){request->node, request->lane, request->element});
    NodeId due = is_due(circuit, beat, request->lane);
    NodeId latch = wire_if(circuit, due, incoming, previous(circuit, *request, beat.timeline));
    return circuit_name(circuit, latch, "held");
}

static Request latch_of(Spot spot, int64_t back) {
    return (Request){define_latch, spot.node, spot.lane, spot.element, .argument = back};
}

NodeId latched(Circuit *circuit, Spot spot) {
    NodeId due = is_due(circuit, beat_of(circuit, spot.node), spot.lane);
    return wire_is_int(circuit, due, 1) ? wire_at(circuit, spot)
                                        : circuit_ask(circuit, latch_of(spot, 0));
}

static NodeId latched_steps_ago(Circuit *circuit, Spot spot, int64_t steps) {
    int64_t lanes = beat_of(circuit, spot.node).timeline->lanes;
    int64_t ticks = (steps - spot.lane + lanes - 1) / lanes;
    spot.lane += ticks * lanes - steps;
    return wire_lag(circuit, latched(circuit, spot), ticks);
}

NodeId sample_before(Circuit *circuit, Spot spot, int64_t back, int64_t lag) {
    Beat beat = beat_of(circuit, spot.node);
    int64_t steps = back * beat.period + lag;
    bool is_constant = graph_node(circuit->source, spot.node)->constancy <= CONSTANCY_SETUP;
    if (back <= 0 && (steps == 0 || is_constant)) {
        return wire_at(circuit, spot);
    }
    if (circuit->is_steady[beat.timeline->index]) {
        // The latch has had that sample for a period: its last step there needs the shortest line.
        return latched_steps_ago(circuit, spot, MAX(MIN(steps, 1), steps - (beat.period - 1)));
    }
    return back == 0 ? wire_at(circuit, spot)
                     : previous(circuit, latch_of(spot, back - 1), beat.timeline);
}

// On a clock, a delay line is a ring of `lanes * depth` samples. One tick adds up to `lanes` in a
// row, and Faust writes to a table once a tick, so sample k goes to table k mod lanes, at
// row k mod depth. The two have no common factor, so that no two places meet.
typedef struct {
    Spot spot;
    Beat beat;
    int64_t lanes, depth;
} Ring;

static Ring ring_of(const Circuit *circuit, Spot spot, int64_t longest) {
    Beat beat = beat_of(circuit, spot.node);
    int64_t lanes = beat.timeline->lanes;
    int64_t depth = longest / lanes + 2;
    return (Ring){spot, beat, lanes, depth + (lanes + 1 - depth % lanes) % lanes};
}

static NodeId ring_place(Circuit *circuit, const Ring *ring, int64_t lane) {
    return samples_before(circuit, ring->beat, lane, ring->lanes * ring->depth);
}

// The clamp changes nothing, but tells the compiler so.
static NodeId ring_row(Circuit *circuit, const Ring *ring, NodeId place) {
    return wire_clamp(circuit, wire_with(circuit, OP_MOD, place, ring->depth), 0, ring->depth - 1);
}

// The first place from `place` on that is in `table`.
static NodeId next_in_table(Circuit *circuit, const Ring *ring, int64_t table, NodeId place) {
    if (ring->lanes == 1) {
        return place;
    }
    int64_t size = ring->lanes * ring->depth;
    NodeId distance = wire_binary(circuit, OP_SUB, wire_int(circuit, size + table), place);
    NodeId wait = wire_with(circuit, OP_MOD, distance, ring->lanes);
    return wire_with(circuit, OP_MOD, wire_binary(circuit, OP_ADD, place, wait), size);
}

// If one of the lanes before `end` puts a sample at `place` in this tick, that sample.
static NodeId unless_just_added(Circuit *circuit, const Ring *ring, int64_t end, NodeId place,
                                NodeId otherwise) {
    for (Spot spot = {ring->spot.node, 0, ring->spot.element}; spot.lane < end; spot.lane++) {
        NodeId is_there = wire_binary(circuit, OP_EQ, ring_place(circuit, ring, spot.lane), place);
        NodeId is_added = wire_and(circuit, is_due(circuit, ring->beat, spot.lane), is_there);
        otherwise = wire_if(circuit, is_added, wire_at(circuit, spot), otherwise);
    }
    return otherwise;
}

// The table is written a tick late, so that a loop may pass through it. In a tick that has no
// sample for it, the write goes to the place of its next sample, which nothing reads yet.
static NodeId read_table(Circuit *circuit, const Ring *ring, int64_t table, NodeId row) {
    NodeId place = next_in_table(circuit, ring, table, ring_place(circuit, ring, 0));
    NodeId zero = wire_number(circuit, graph_node(circuit->source, ring->spot.node)->kind, 0);
    NodeId written = ring_row(circuit, ring, place);
    NodeId sample = unless_just_added(circuit, ring, ring->lanes, place, zero);
    NodeId operands[] = {zero, wire_lag(circuit, written, 1), wire_lag(circuit, sample, 1), row};
    return wire_of(circuit,
                   (Node){.op = OP_RWTABLE, .arity = 4, .operands = operands, .size = ring->depth});
}

static NodeId read_ring(Circuit *circuit, const Ring *ring, NodeId amount, bool may_be_now) {
    int64_t size = ring->lanes * ring->depth;
    NodeId now = wire_with(circuit, OP_ADD, ring_place(circuit, ring, ring->spot.lane), size);
    NodeId place = wire_with(circuit, OP_MOD, wire_binary(circuit, OP_SUB, now, amount), size);
    NodeId row = ring_row(circuit, ring, place);
    g_autofree NodeId *reads = g_new(NodeId, ring->lanes);
    for (int64_t table = 0; table < ring->lanes; table++) {
        reads[table] = read_table(circuit, ring, table, row);
    }
    NodeId stored =
        wire_pick(circuit, wire_with(circuit, OP_MOD, place, ring->lanes), reads, ring->lanes);
    return unless_just_added(circuit, ring, ring->spot.lane + may_be_now, place, stored);
}

// Off any clock, Faust's own `@` on the latch does it.
static NodeId read_line(Circuit *circuit, NodeId delay, Spot spot, NodeId amount, int64_t lag) {
    int64_t period = beat_of(circuit, spot.node).period;
    int64_t least = least_delay(circuit->schedule, graph_node(circuit->source, delay));
    int64_t split = circuit->closes_loop[delay] && least * period + lag > 0;
    NodeId ticks =
        wire_with(circuit, OP_ADD, wire_with(circuit, OP_MUL, amount, period), lag - split);
    return wire_binary(circuit, OP_DELAY, wire_lag(circuit, latched(circuit, spot), split), ticks);
}

// The least amount is enforced only where the export relies on it, since it may depend on the
// sample rate.
static NodeId bounded_delay(Circuit *circuit, NodeId delay, NodeId amount, int64_t lag) {
    const Node *node = graph_node(circuit->source, delay);
    int64_t least = least_delay(circuit->schedule, node);
    int64_t fixed = 0;
    if (is_fixed(circuit->schedule, node->operands[1], &fixed)) {
        return wire_int(circuit, least);
    }
    bool is_clocked = beat_of(circuit, delay).timeline->outer != NULL;
    least = lag < 0 ? least : MIN(least, circuit->closes_loop[delay] || is_clocked);
    int64_t greatest = greatest_delay(circuit->schedule, node);
    // A compiler sizes the line by its own interval, which may be too narrow: Faust takes inputs to
    // be within 1. A choice that can give the greatest amount widens it.
    if (graph_operand(circuit->source, node, 1)->constancy > CONSTANCY_SETUP && !is_clocked) {
        amount = wire_if(circuit, wire_with(circuit, OP_LT, amount, greatest), amount,
                         wire_int(circuit, greatest));
    }
    return wire_clamp(circuit, amount, least, greatest);
}

NodeId delayed(Circuit *circuit, NodeId delay, Spot spot, NodeId amount, int64_t lag) {
    const Node *node = graph_node(circuit->source, delay);
    Beat beat = beat_of(circuit, spot.node);
    int64_t greatest = greatest_delay(circuit->schedule, node);
    if (circuit->is_guarded && greatest * beat.period > LONGEST_LINE) {
        refuse_export(circuit->source, node,
                      "this delay may reach %" PRId64
                      " samples, and Faust needs a bound that fits in "
                      "memory; give it one with `min`",
                      greatest);
        return amount;
    }
    amount = circuit->is_guarded ? bounded_delay(circuit, delay, amount, lag) : amount;
    if (!beat.timeline->outer) {
        return read_line(circuit, delay, spot, amount, lag);
    }
    if (wire_is_int(circuit, amount, greatest) &&
        (circuit->is_steady[beat.timeline->index] || greatest <= SHORT_DELAY)) {
        return sample_before(circuit, spot, greatest, lag);
    }
    Ring ring = ring_of(circuit, spot, greatest);
    return read_ring(circuit, &ring, amount, least_delay(circuit->schedule, node) == 0);
}
