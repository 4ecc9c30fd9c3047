#include "tools/fuzz/campaign.h"

#include "tools/diff/sides/toolchain.h"

enum {
    SEARCH = TRIAGE_KINDS, // the activity that runs batches, beside those of the triages
    ACTIVITIES,
    // Batches that the search may be ahead of a triage. A batch steers round the causes that were
    // found at least this far back, which are the same however the threads have run.
    MOST_BACKLOG = 16,
    FIRST_FINDINGS = 5,
    CRASH_SECONDS = 18, // what shrinking one may take
    WATCH_MICROSECONDS = 50000,
};

// A triage's way through the suspects of all the batches.
typedef struct {
    Triage *triage;
    int64_t batch;
    size_t suspect;
    bool is_busy;
} Lane;

typedef struct {
    int64_t batch;
    const GPtrArray *telltales;
} Lesson;

typedef struct {
    Context *context;
    Plan *plan;
    Workspace *workspace;
    Discoveries *discoveries;
    int64_t start;
    gsize is_checked; // the compiler, by the first worker

    GMutex lock; // guards what follows, and the context
    GCond has_changed;
    Batch *batches[MOST_BACKLOG]; // by index, modulo the size; NULL while one runs
    int64_t oldest, next; // the indexes of the first batch that is kept, and the next to run
    Lane lanes[TRIAGE_KINDS];
    double spent[ACTIVITIES]; // seconds
    GArray *lessons;          // of Lesson
    Tally tally;
} Campaign;

static double seconds_since(int64_t start) {
    return (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
}

int64_t tally_waiting(const Tally *tally) {
    int64_t waiting = tally->suspects;
    for (Fate fate = 0; fate < FATE_COUNT; fate++) {
        waiting -= tally->fates[fate];
    }
    return waiting;
}

static Batch **slot_of(Campaign *campaign, int64_t index) {
    return &campaign->batches[index % MOST_BACKLOG];
}

// Moves a lane on to its next suspect, and returns that; NULL if it must wait for a batch.
static const Suspect *next_suspect(Campaign *campaign, TriageKind kind) {
    Lane *lane = &campaign->lanes[kind];
    for (; lane->batch < campaign->next && *slot_of(campaign, lane->batch); lane->batch++) {
        const GArray *suspects = (*slot_of(campaign, lane->batch))->suspects;
        for (; lane->suspect < suspects->len; lane->suspect++) {
            const Suspect *suspect = &g_array_index(suspects, Suspect, lane->suspect);
            if (triage_kind_of(suspect) == kind) {
                return suspect;
            }
        }
        lane->suspect = 0;
    }
    return NULL;
}

static void drop_finished_batches(Campaign *campaign) {
    int64_t needed = campaign->next;
    for (TriageKind kind = 0; kind < TRIAGE_KINDS; kind++) {
        next_suspect(campaign, kind);
        needed = MIN(needed, campaign->lanes[kind].batch);
    }
    for (; campaign->oldest < needed; campaign->oldest++) {
        g_clear_pointer(slot_of(campaign, campaign->oldest), batch_free);
    }
}

static bool has_batches_left(const Campaign *campaign) {
    return plan_batch(campaign->plan, campaign->next).count > 0;
}

static bool has_work(Campaign *campaign, int activity) {
    return activity == SEARCH
               ? has_batches_left(campaign) && campaign->next - campaign->oldest < MOST_BACKLOG
               : !campaign->lanes[activity].is_busy && next_suspect(campaign, activity);
}

// Of the time, while every activity has work. The search yields until there is something to show.
static double share_of(const Campaign *campaign, int activity) {
    static const double SHARES[ACTIVITIES] = {[TRIAGE_VALUES] = 5,
                                              [TRIAGE_INTERVALS] = 4,
                                              [TRIAGE_CRASHES] = 3,
                                              [TRIAGE_SYNTAX] = 3,
                                              [SEARCH] = 48};
    bool is_early = campaign->tally.fates[FATE_SHRUNK] < FIRST_FINDINGS;
    return activity == SEARCH && is_early ? SHARES[TRIAGE_VALUES] : SHARES[activity];
}

// Shrinking a crash is one long turn, so it is paid for in advance, unless crashes are common.
static double charge_of(const Campaign *campaign, int activity) {
    const int64_t *verdicts = campaign->tally.verdicts;
    int64_t crashes = verdicts[VERDICT_COMPILER_CRASH] + verdicts[VERDICT_COMPILER_REJECTS];
    double advance = activity == TRIAGE_CRASHES ? CRASH_SECONDS / (double)(1 + crashes) : 0;
    return campaign->spent[activity] + advance;
}

// The one with work that is furthest behind its share, or ACTIVITIES.
static int choose_activity(Campaign *campaign) {
    int chosen = ACTIVITIES;
    double least = INFINITY;
    for (int activity = 0; activity < ACTIVITIES; activity++) {
        double used = charge_of(campaign, activity) / share_of(campaign, activity);
        if (used < least && has_work(campaign, activity)) {
            chosen = activity;
            least = used;
        }
    }
    return chosen;
}

static void count_batch(Tally *tally, const Batch *batch, bool was_cut_short) {
    for (Verdict verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        tally->verdicts[verdict] += batch->verdicts[verdict];
        tally->cases += batch->verdicts[verdict];
    }
    tally->unjudged += was_cut_short ? 0 : batch->unjudged;
    tally->syntax_checks += batch->syntax_checks;
    tally->suspects += batch->suspects->len;
}

// This and the next release the lock while they work.
static void search(Campaign *campaign, const Examiner *examiner) {
    int64_t index = campaign->next++;
    g_autoptr(GPtrArray) telltales = g_ptr_array_new();
    for (guint i = 0; i < campaign->lessons->len; i++) {
        const Lesson *lesson = &g_array_index(campaign->lessons, Lesson, i);
        if (lesson->batch <= index - MOST_BACKLOG && lesson->telltales->len) {
            g_ptr_array_add(telltales, (GPtrArray *)lesson->telltales);
        }
    }
    g_mutex_unlock(&campaign->lock);
    Batch *batch =
        batch_run(examiner, campaign->plan, plan_batch(campaign->plan, index), telltales);
    g_mutex_lock(&campaign->lock);
    *slot_of(campaign, index) = batch;
    count_batch(&campaign->tally, batch, examiner_has_stopped(examiner));
}

static void follow_lane(Campaign *campaign, const Examiner *examiner, TriageKind kind) {
    Lane *lane = &campaign->lanes[kind];
    Suspect suspect = *next_suspect(campaign, kind);
    lane->is_busy = true;
    g_mutex_unlock(&campaign->lock);
    const GPtrArray *telltales = NULL;
    Fate fate = triage_take(lane->triage, examiner, suspect, &telltales);
    g_mutex_lock(&campaign->lock);
    if (telltales) {
        g_array_append_val(campaign->lessons, ((Lesson){lane->batch, telltales}));
    }
    lane->is_busy = false;
    lane->suspect++;
    campaign->tally.fates[fate] += fate != FATE_UNREPEATABLE || !examiner_has_stopped(examiner);
}

static void take_turn(Campaign *campaign, const Examiner *examiner) {
    int activity = choose_activity(campaign);
    int64_t start = g_get_monotonic_time();
    if (activity == ACTIVITIES) {
        g_cond_wait(&campaign->has_changed, &campaign->lock);
        return;
    }
    if (activity == SEARCH) {
        search(campaign, examiner);
    } else {
        follow_lane(campaign, examiner, activity);
    }
    campaign->spent[activity] += seconds_since(start);
    drop_finished_batches(campaign);
    g_cond_broadcast(&campaign->has_changed);
}

static void end_campaign(Campaign *campaign, End end) {
    if (campaign->tally.end == END_NOT_YET) {
        campaign->tally.end = end;
        workspace_stop(campaign->workspace);
    }
    g_cond_broadcast(&campaign->has_changed);
}

static void end_if_done(Campaign *campaign, const Examiner *examiner) {
    if (context_failed(examiner->context) && !context_failed(campaign->context)) {
        const Diagnostic *error = examiner->context->diagnostics->pdata[0];
        report_usage(campaign->context, "%s", error->message);
    }
    if (examiner_has_stopped(examiner)) {
        end_campaign(campaign, context_failed(examiner->context) ? END_BY_ERROR : END_BY_SIGNAL);
    } else if (!has_batches_left(campaign) && campaign->oldest == campaign->next) {
        end_campaign(campaign, END_OF_CASES);
    }
}

// A compiler that can build nothing at all would only be blamed for every case in turn.
static void check_compiler(const Examiner *examiner) {
    g_autoptr(Arena) arena = arena_new();
    const Specimen *specimen =
        specimen_new(&(Lab){.arena = arena, .settings = &examiner->options->request.settings},
                     expression_input(arena, KIND_FLOAT, &(double){1}, 1), NO_PROBE);
    Conditions conditions = {"trivial.dsp", examiner->options->configs, 1};
    const Outcome *outcome = examiner_compare(arena, examiner, conditions, &specimen, 1).outcome;
    if (outcome && outcome->message) {
        report_usage(examiner->context, "not even `process(x) = x;` can be compared (%s): %s",
                     verdict_name(outcome->verdict), outcome->message);
    }
}

// Leaves out the configurations that the compiler does not offer.
static void probe_variations(const Examiner *examiner, Plan *plan) {
    g_autoptr(Arena) arena = arena_new();
    Site site = {examiner->workspace, examiner->context, arena,
                 workspace_folder(examiner->workspace, examiner->context, arena),
                 examiner->options->request.timeout};
    for (guint i = plan->variations->len;
         site.folder && i-- > 1 && !examiner_has_stopped(examiner);) {
        const Config *config = &g_array_index(plan->variations, Config, i);
        if (backend_writes_code(config->backend) &&
            !toolchain_accepts(&site, examiner->options, config, "process = _;")) {
            g_array_remove_index(plan->variations, i);
        }
    }
}

static void *work(void *data) {
    Campaign *campaign = data;
    g_autoptr(Context) context = context_new(&campaign->plan->options->request.settings);
    Examiner examiner = {campaign->workspace, campaign->plan->options, context};
    if (g_once_init_enter(&campaign->is_checked)) {
        check_compiler(&examiner);
        probe_variations(&examiner, campaign->plan);
        g_mutex_lock(&campaign->lock);
        end_if_done(campaign, &examiner);
        g_mutex_unlock(&campaign->lock);
        g_once_init_leave(&campaign->is_checked, 1);
    }
    g_mutex_lock(&campaign->lock);
    for (; !campaign->tally.end; end_if_done(campaign, &examiner)) {
        take_turn(campaign, &examiner);
    }
    g_mutex_unlock(&campaign->lock);
    return NULL;
}

static Tally take_tally(Arena *arena, Campaign *campaign) {
    const Plan *plan = campaign->plan;
    g_mutex_lock(&campaign->lock);
    campaign->tally.seconds = seconds_since(campaign->start);
    if (plan->seconds > 0 && campaign->tally.seconds >= plan->seconds) {
        end_campaign(campaign, END_OF_TIME);
    }
    Tally tally = campaign->tally;
    g_mutex_unlock(&campaign->lock);
    tally.discoveries = discoveries_list(arena, campaign->discoveries);
    return tally;
}

static void watch(Campaign *campaign, CampaignWatcher watcher, void *data) {
    for (End end = END_NOT_YET; !end;) {
        g_usleep(WATCH_MICROSECONDS);
        g_autoptr(Arena) scratch = arena_new();
        Tally tally = take_tally(scratch, campaign);
        watcher(&tally, data);
        end = tally.end;
    }
}

static void join(void *thread) {
    g_thread_join(thread);
}

// Fewer threads than were asked for give the same findings.
static GPtrArray *start_workers(Campaign *campaign) {
    GPtrArray *threads = g_ptr_array_new_with_free_func(join);
    g_ptr_array_add(threads, g_thread_new("fuzz", work, campaign));
    for (GThread *thread; (int)threads->len < campaign->plan->options->jobs &&
                          (thread = g_thread_try_new("fuzz", work, campaign, NULL));) {
        g_ptr_array_add(threads, thread);
    }
    return threads;
}

Tally campaign_run(Context *context, Plan *plan, CampaignWatcher watcher, void *data) {
    g_autoptr(Workspace) workspace = workspace_new(context, INTERRUPT_STOPS_WORK);
    if (!workspace) {
        return (Tally){.end = END_BY_ERROR, .discoveries = arena_array(context->arena, 1)};
    }
    Campaign campaign = {context,
                         plan,
                         workspace,
                         discoveries_new(context->arena, plan),
                         .start = g_get_monotonic_time(),
                         .lessons = arena_array(context->arena, sizeof(Lesson))};
    for (TriageKind kind = 0; kind < TRIAGE_KINDS; kind++) {
        campaign.lanes[kind].triage = triage_new(context->arena, plan, campaign.discoveries);
    }
    g_mutex_init(&campaign.lock);
    g_cond_init(&campaign.has_changed);
    GPtrArray *threads = start_workers(&campaign);
    watch(&campaign, watcher, data);
    g_ptr_array_unref(threads);

    Tally tally = take_tally(context->arena, &campaign);
    for (size_t i = 0; i < MOST_BACKLOG; i++) {
        batch_free(campaign.batches[i]);
    }
    g_cond_clear(&campaign.has_changed);
    g_mutex_clear(&campaign.lock);
    return tally;
}
