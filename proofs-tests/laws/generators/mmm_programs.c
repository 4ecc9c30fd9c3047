// Each expression is made for a given type, from a small fixed set of types.
#include "proofs-tests/laws/generators/mmm_programs.h"

// Those that state can hold come first, and functions last.
typedef enum { FLOAT, PAIR, NESTED, SOURCE, FILTER, SPLITTER, FACTORY, MAPPER, SORT_COUNT } Sort;

// A tuple has parts; a function has them as its parameters.
static const struct {
    size_t count;
    Sort parts[2];
    Sort result;
} SORTS[SORT_COUNT] = {[PAIR] = {2, {FLOAT, FLOAT}, FLOAT},   [NESTED] = {2, {PAIR, FLOAT}, FLOAT},
                       [SOURCE] = {0, {FLOAT}, FLOAT},        [FILTER] = {1, {FLOAT}, FLOAT},
                       [SPLITTER] = {1, {FLOAT}, PAIR},       [FACTORY] = {0, {FLOAT}, FILTER},
                       [MAPPER] = {2, {FILTER, FLOAT}, FLOAT}};

// What programs may use, and get only if they do.
static const struct {
    const char *use, *definition;
} HELPERS[] = {
    {"same(", "fn same(x) { x }\n"},
    {"latch(", "fn latch(g, x) { if (g) x else self }\n"},
    {"echo(", "fn echo(x) { delay(3, mem(x), 1) }\n"},
    {"twice!", "#stage(macro)\nfn twice(c) { `{ let v0 = $c; v0 + $c } }\n#stage(main)\n"},
    {"chain!", "#stage(macro)\nfn chain(n, f) {\n"
               "  if (n > 0) `|x| ($f)(x) + $lift_f(n) * ($chain(n - 1, f))(x) else `|x| x\n"
               "}\n#stage(main)\n"},
};

typedef struct {
    unsigned number; // it is called v0, v1...
    Sort sort;
    bool assignable;
} Name;

typedef struct {
    Choices *choices;
    GString *out;
    GArray *scope; // of Name
    unsigned name_count;
    Sort self; // SORT_COUNT where `self` may not be used
} Writer;

enum { PIECE_STATEMENT = SORT_COUNT, PIECE_DEFINITION, DEPTH = 3 };

static void expression(Writer *writer, Sort sort, int depth);

static bool is_function(Sort sort) {
    return sort != FLOAT && sort != PAIR && sort != NESTED;
}

static void put(const Writer *writer, const char *text) {
    g_string_append(writer->out, text);
}

// Writes `pattern` with an expression of `sort` for each #, and a number for each ?.
static void fill(Writer *writer, const char *pattern, Sort sort, int depth) {
    for (; *pattern; pattern++) {
        if (*pattern == '#' || *pattern == '?') {
            expression(writer, *pattern == '#' ? sort : FLOAT, depth - 1);
        } else {
            g_string_append_c(writer->out, *pattern);
        }
    }
}

static Sort any_sort(const Writer *writer) {
    static const unsigned WEIGHTS[SORT_COUNT] = {8, 2, 1, 3, 5, 1, 1, 1};
    return (Sort)choose_weighted(writer->choices, WEIGHTS, SORT_COUNT);
}

static Name new_name(Writer *writer, Sort sort) {
    g_string_append_printf(writer->out, "v%u", writer->name_count);
    return (Name){writer->name_count++, sort, true};
}

static void declare(const Writer *writer, Name name) {
    g_array_append_val(writer->scope, name);
}

typedef enum { OF_SORT, ASSIGNABLE, RETURNING } Search;

static bool matches(Name name, Search search, Sort sort) {
    return search == RETURNING ? is_function(name.sort) && SORTS[name.sort].result == sort
                               : name.sort == sort && (search == OF_SORT || name.assignable);
}

// Writes a name in scope that matches, and returns its sort; SORT_COUNT when there is none.
static Sort some_name(const Writer *writer, Search search, Sort sort) {
    g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(Name));
    for (guint i = writer->scope->len; i-- > 0;) {
        if (matches(g_array_index(writer->scope, Name, i), search, sort)) {
            g_array_append_val(found, g_array_index(writer->scope, Name, i));
        }
    }
    if (found->len == 0) {
        return SORT_COUNT;
    }
    Name name = g_array_index(found, Name, choose(writer->choices, found->len));
    g_string_append_printf(writer->out, "v%u", name.number);
    return name.sort;
}

static void parts(Writer *writer, Sort sort, int depth) {
    put(writer, "(");
    for (size_t i = 0; i < SORTS[sort].count; i++) {
        put(writer, i ? ", " : "");
        expression(writer, SORTS[sort].parts[i], depth - 1);
    }
    put(writer, ")");
}

static void statement(Writer *writer, int depth);

// "{ statements; value }", or with no value for SORT_COUNT.
static void block(Writer *writer, Sort sort, int depth) {
    guint mark = writer->scope->len;
    put(writer, "{ ");
    for (bool more = depth > 0; more;) {
        size_t piece = piece_begin(writer->choices, PIECE_STATEMENT);
        if ((more = choose_chance(writer->choices, 45))) {
            statement(writer, depth);
            put(writer, "; ");
        }
        piece_end(writer->choices, piece);
    }
    if (sort != SORT_COUNT) {
        expression(writer, sort, depth);
    }
    put(writer, " }");
    g_array_set_size(writer->scope, mark);
}

static void body(Writer *writer, Sort result, int depth) {
    Sort outer = writer->self;
    writer->self = is_function(result) ? SORT_COUNT : result;
    block(writer, result, depth);
    writer->self = outer;
}

// The parameters between `open` and `close`, then the body.
static void function(Writer *writer, Sort sort, const char *open, const char *close, int depth) {
    guint mark = writer->scope->len;
    put(writer, open);
    for (size_t i = 0; i < SORTS[sort].count; i++) {
        put(writer, i ? ", " : "");
        declare(writer, new_name(writer, SORTS[sort].parts[i]));
    }
    put(writer, close);
    body(writer, SORTS[sort].result, depth);
    g_array_set_size(writer->scope, mark);
}

static void literal(Writer *writer, Sort sort, int depth) {
    static const char *const NUMBERS[] = {"0", "1", "2", "0.5", "0.1", "3", "now"};
    if (sort == FLOAT) {
        put(writer, CHOOSE_FROM(writer->choices, NUMBERS));
    } else if (is_function(sort)) {
        function(writer, sort, "(|", "| ", depth - 1);
        put(writer, ")");
    } else {
        parts(writer, sort, depth);
    }
}

static void call(Writer *writer, Sort result, int depth) {
    Sort callee = some_name(writer, RETURNING, result);
    if (callee == SORT_COUNT) {
        callee = result == FLOAT ? FILTER : result == PAIR ? SPLITTER : FACTORY;
        expression(writer, callee, depth - 1);
    }
    parts(writer, callee, depth);
}

// Quoted code is written apart from its macro, so its names test hygiene.
static void staged(Writer *writer, int depth) {
    if (choose_chance(writer->choices, 50)) {
        fill(writer, "chain!(2, `#)(?)", FILTER, depth);
    } else {
        fill(writer, "twice!(`?)", FLOAT, depth);
    }
}

static void compound(Writer *writer, Sort sort, int depth) {
    static const char *const ARITHMETIC[] = {
        "(? + ?)", "(? + ?)", "(? - ?)",  "(? * ?)",  "(? / ?)",   "(? % ?)",
        "(? ^ ?)", "(? < ?)", "(? == ?)", "(? && ?)", "(? || ?)",  "(-?)",
        "not(?)",  "sin(?)",  "sqrt(?)",  "floor(?)", "min(?, ?)", "(? |> max(_, ?))"};
    static const char *const STATEFUL[] = {"mem(#)", "delay(4, #, ?)", "latch(?, #)", "echo(#)"};
    enum { CONDITIONAL, BLOCK, GENERIC, OPERATION, CALL, STATE, STAGED };
    bool number = sort == FLOAT;
    bool callable = number || sort == PAIR || sort == FILTER;
    unsigned weights[] = {is_function(sort) ? 1 : 8, 4,     1, 16 * number, 14 * callable,
                          5 * !is_function(sort),    number};
    switch (choose_weighted(writer->choices, weights, G_N_ELEMENTS(weights))) {
    case CONDITIONAL: fill(writer, "(if (?) { # } else { # })", sort, depth); break;
    case BLOCK: block(writer, sort, depth - 1); break;
    case GENERIC: fill(writer, "same(#)", sort, depth); break;
    case OPERATION: fill(writer, CHOOSE_FROM(writer->choices, ARITHMETIC), sort, depth); break;
    case CALL: call(writer, sort, depth); break;
    case STATE: fill(writer, CHOOSE_FROM(writer->choices, STATEFUL), sort, depth); break;
    default: staged(writer, depth);
    }
}

static void expression(Writer *writer, Sort sort, int depth) {
    enum { LITERAL, NAME, SELF, COMPOUND };
    unsigned weights[] = {sort == FLOAT ? 2 : 6, 5, sort == writer->self ? 2 : 0,
                          depth <= 0          ? 0
                          : is_function(sort) ? 4
                                              : 20};
    size_t piece = piece_begin(writer->choices, sort);
    size_t kind = choose_weighted(writer->choices, weights, G_N_ELEMENTS(weights));
    if (kind == COMPOUND) {
        compound(writer, sort, depth);
    } else if (kind == SELF) {
        put(writer, "self");
    } else if (kind == LITERAL || some_name(writer, OF_SORT, sort) == SORT_COUNT) {
        literal(writer, sort, depth);
    }
    piece_end(writer->choices, piece);
}

static void let(Writer *writer, Sort sort, int depth) {
    bool destructures = (sort == PAIR || sort == NESTED) && choose_chance(writer->choices, 60);
    Name names[2];
    put(writer, destructures ? "let (" : "let ");
    for (int i = 0; i < (destructures ? 2 : 1); i++) {
        put(writer, i ? ", " : "");
        names[i] = new_name(writer, destructures ? SORTS[sort].parts[i] : sort);
    }
    fill(writer, destructures ? ") = #" : " = #", sort, depth);
    g_array_append_vals(writer->scope, names, destructures ? 2 : 1);
}

static void statement(Writer *writer, int depth) {
    enum { LET, ASSIGN, CONDITIONAL };
    static const unsigned WEIGHTS[] = {6, 4, 2};
    size_t kind = choose_weighted(writer->choices, WEIGHTS, G_N_ELEMENTS(WEIGHTS));
    Sort sort = kind == ASSIGN && !choose_chance(writer->choices, 25) ? FLOAT : any_sort(writer);
    if (kind == CONDITIONAL) {
        fill(writer, "if (?) ", sort, depth);
        block(writer, SORT_COUNT, depth - 1);
    } else if (kind == ASSIGN && some_name(writer, ASSIGNABLE, sort) != SORT_COUNT) {
        fill(writer, " = #", sort, depth);
    } else {
        let(writer, sort, depth);
    }
}

// A filter that calls itself up to twice over: the top-level one has a state for each depth.
static void recursion(Writer *writer) {
    bool direct = !choose_chance(writer->choices, 30);
    unsigned inner = writer->name_count++;
    guint mark = writer->scope->len;
    g_string_append_printf(writer->out, direct ? "fn r%u(n, " : "letrec r%u = |n, ", inner);
    declare(writer, new_name(writer, FLOAT));
    g_string_append_printf(writer->out, "%s { if (n > 0) { r%u(n - 1, ", direct ? ")" : "|", inner);
    writer->self = FLOAT;
    fill(writer, "?) + ? } else ? }\nfn ", FLOAT, DEPTH - 1);
    writer->self = SORT_COUNT;
    g_array_set_size(writer->scope, mark);
    declare(writer, (Name){new_name(writer, FILTER).number, FILTER, false});
    g_string_append_printf(writer->out, "(x) { r%u(%s, x) }", inner,
                           choose_chance(writer->choices, 20) ? "min(x, 2)" : "2");
}

static void definition(Writer *writer) {
    enum { STATEMENT, FUNCTION, RECURSION };
    static const unsigned WEIGHTS[] = {6, 5, 1};
    size_t kind = choose_weighted(writer->choices, WEIGHTS, G_N_ELEMENTS(WEIGHTS));
    if (kind == STATEMENT) {
        statement(writer, DEPTH + 1);
    } else if (kind == RECURSION) {
        recursion(writer);
    } else {
        put(writer, "fn ");
        static const Sort FUNCTIONS[] = {SOURCE, FILTER, SPLITTER, FACTORY, MAPPER};
        Name name = new_name(writer, CHOOSE_FROM(writer->choices, FUNCTIONS));
        function(writer, name.sort, "(", ") ", DEPTH - 1);
        declare(writer, (Name){name.number, name.sort, false});
    }
    put(writer, "\n");
}

static void entry(Writer *writer) {
    put(writer, "fn dsp(");
    for (int i = 0; i < MMM_PROGRAM_INPUTS; i++) {
        put(writer, i ? ", " : "");
        declare(writer, new_name(writer, FLOAT));
        put(writer, ": float");
    }
    put(writer, ") ");
    body(writer, choose_chance(writer->choices, 30) ? PAIR : FLOAT, DEPTH + 1);
}

const char *mmm_random_program(Arena *arena, Choices *choices) {
    g_autoptr(GString) out = g_string_new(NULL);
    Writer writer = {choices, out, arena_array(arena, sizeof(Name)), 0, SORT_COUNT};
    for (bool more = true; more;) {
        size_t piece = piece_begin(choices, PIECE_DEFINITION);
        if ((more = choose_chance(choices, 78))) {
            definition(&writer);
        }
        piece_end(choices, piece);
    }
    entry(&writer);
    for (size_t i = 0; i < G_N_ELEMENTS(HELPERS); i++) {
        if (strstr(out->str, HELPERS[i].use)) {
            g_string_prepend(out, HELPERS[i].definition);
        }
    }
    return arena_strdup(arena, out->str);
}
