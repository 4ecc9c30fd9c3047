#include "typing/kernel/network.h"

// The gains are guesses, and get as much room above them as the network can spare.
static const double ROOMS[] = {0x1p-3, 0x1p-6, 0x1p-9, 0x1p-12, 0x1p-15};
#define LEAST_GAIN 0x1p-30

typedef struct {
    const Prover *prover;
    const LinearLoop *loop;
    Arena *arena;
    Sections *sections;
    const GPtrArray *chains;
    LinearLoop *outline; // with a head for each chain
    double *gains;       // by head of the outline
    double room;
    bool by_band; // or else each section has its greatest gain at every frequency
} Network;

static Link *link_of(const GArray *chain, size_t index) {
    return &g_array_index(chain, Link, index);
}

static bool is_series_of_sections(const Network *network, const GArray *chain) {
    bool is_one = chain->len > 0;
    for (guint i = 0; is_one && i < chain->len; i++) {
        const Section *section = link_of(chain, i)->section;
        is_one = sections_contain(network->sections, section) &&
                 (i == 0 || section->entry == link_of(chain, i - 1)->section->exit);
    }
    return is_one;
}

// Every node of the loop is in the outline, or in a section that the outline feeds.
static LinearLoop *outline_of(const Network *network) {
    GHashTable *shortcuts = arena_table(network->arena, NULL, NULL);
    GHashTable *taken = arena_table(network->arena, NULL, NULL);
    GArray *roots = arena_array(network->arena, sizeof(NodeId));
    for (guint i = 0; i < network->chains->len; i++) {
        const GArray *chain = network->chains->pdata[i];
        if (!is_series_of_sections(network, chain)) {
            return NULL;
        }
        NodeId entry = link_of(chain, 0)->section->entry;
        NodeId end = link_of(chain, chain->len - 1)->section->exit;
        for (guint j = 0; j < chain->len; j++) {
            const Section *section = link_of(chain, j)->section;
            for (size_t k = 0; k < section->loop->size; k++) {
                NodeId id = section->loop->members[k];
                if (id != section->entry) {
                    g_hash_table_add(taken, GUINT_TO_POINTER(id));
                }
            }
        }
        g_array_append_val(roots, end);
        if (!g_hash_table_insert(shortcuts, GUINT_TO_POINTER(end), GUINT_TO_POINTER(entry))) {
            return NULL;
        }
    }
    for (size_t i = 0; i < network->loop->size; i++) {
        NodeId id = network->loop->members[i];
        if (!g_hash_table_contains(taken, GUINT_TO_POINTER(id))) {
            g_array_append_val(roots, id);
        }
    }
    return linear_part(network->arena, network->loop, (const NodeId *)(void *)roots->data,
                       roots->len, shortcuts);
}

static void allow_gains(const Network *network, const GArray *chain, size_t index, double *gains) {
    const double *guessed = link_of(chain, index)->gains;
    for (size_t band = 0; band < BANDS; band++) {
        gains[band] = (network->by_band ? guessed[band] : greatest_gain(guessed)) *
                          (1 + network->room / chain->len) +
                      LEAST_GAIN;
    }
}

static bool outline_is_stable(const Network *network) {
    for (guint i = 0; i < network->chains->len; i++) {
        const GArray *chain = network->chains->pdata[i];
        double products[BANDS];
        for (size_t band = 0; band < BANDS; band++) {
            products[band] = 1;
        }
        for (guint j = 0; j < chain->len; j++) {
            double gains[BANDS];
            allow_gains(network, chain, j, gains);
            for (size_t band = 0; band < BANDS; band++) {
                products[band] = real_magnitude(
                    real_product(real_point(products[band]), real_point(gains[band])));
            }
        }
        size_t head = linear_index(network->outline, link_of(chain, chain->len - 1)->section->exit);
        network->gains[head] = greatest_gain(products);
    }
    g_autofree double *suspect =
        SCRATCH_NEW(double, network->loop->typing->graph->controls->len + 1);
    return prove_loop(network->prover, network->outline, suspect) == LOOP_STABLE;
}

static bool sections_keep_their_gains(const Network *network, int64_t deadline) {
    for (guint i = 0; i < network->chains->len; i++) {
        const GArray *chain = network->chains->pdata[i];
        for (guint j = 0; j < chain->len; j++) {
            double gains[BANDS];
            allow_gains(network, chain, j, gains);
            if (prover_has_spent(network->prover, deadline) ||
                !section_gains_hold(network->sections, link_of(chain, j)->section, gains)) {
                return false;
            }
        }
    }
    return true;
}

bool network_is_stable(const Prover *prover, const LinearLoop *loop) {
    g_autoptr(Arena) arena = arena_new();
    int64_t deadline = *prover->work + prover->network_budget;
    Sections *sections =
        sections_new((Algebra){prover->flint, arena, prover->work}, loop, prover->intervals);
    int64_t work = 0;
    Network network = {prover, loop, arena, sections,
                       .chains = prover->guess_chains((Algebra){prover->flint, arena, &work}, loop,
                                                      sections, prover->network_budget)};
    *prover->work += MAX(work, 0);
    network.outline = network.chains->len ? outline_of(&network) : NULL;
    if (!network.outline) {
        return false;
    }
    network.outline->gains = network.gains = ARENA_NEW(arena, double, network.outline->head_count);
    for (size_t i = 0; i < network.outline->head_count; i++) {
        network.gains[i] = 1;
    }
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(ROOMS) && !prover_has_spent(prover, deadline); i++) {
        network.room = ROOMS[i / 2];
        network.by_band = i % 2;
        if (outline_is_stable(&network)) {
            return sections_keep_their_gains(&network, deadline);
        }
    }
    return false;
}
