/* The families `scale-free` and `nlpa`, which grow by preferential attachment. */
#include "generators/citations.h"
#include "generators/graph.h"
#include "generators/layout.h"

#include <math.h>

typedef struct {
    dcop_generator *generator;
    int cap;
    double exponent;
    int *degrees;
    size_t leaves;
    double *sums; /* a binary tree from 1, whose leaves are the weights of the vertices */
} growth;

static void set_weight(growth *graph, int vertex, double weight) {
    size_t node = graph->leaves + vertex;
    graph->sums[node] = weight;
    for (node /= 2; node > 0; node /= 2) {
        graph->sums[node] = graph->sums[2 * node] + graph->sums[2 * node + 1];
    }
}

static void weigh(growth *graph, int vertex) {
    int degree = graph->degrees[vertex];
    set_weight(graph, vertex,
               graph->cap && degree >= graph->cap ? 0 : pow(degree, graph->exponent));
}

/* Draws a vertex in proportion to its weight, by going down the tree of sums. */
static int pick(const growth *graph) {
    double target = gsl_rng_uniform(&graph->generator->rng) * graph->sums[1];
    size_t node = 1;
    while (node < graph->leaves) {
        node *= 2;
        if (target >= graph->sums[node] && graph->sums[node + 1] > 0) {
            target -= graph->sums[node++];
        }
    }
    return (int)(node - graph->leaves);
}

static bool join(growth *graph, int a, int b) {
    graph->degrees[a]++;
    graph->degrees[b]++;
    return dcop_gen_edge(graph->generator, a, b);
}

/* Joins a new vertex to `attach` others. One that is chosen weighs nothing until all are, so none
 * comes twice. */
static bool add_vertex(growth *graph, int vertex, int attach) {
    dcop_generator *generator = graph->generator;
    size_t first = generator->edges.count;
    for (int i = 0; i < attach; i++) {
        if (graph->sums[1] <= 0) {
            return dcop_gen_refuse(generator,
                                   "agent %d finds fewer than %d agents below degree-cap; raise "
                                   "the cap to twice `attach`, or lower `core`",
                                   vertex, attach);
        }
        int chosen = pick(graph);
        set_weight(graph, chosen, 0);
        if (!join(graph, chosen, vertex)) {
            return false;
        }
    }
    for (size_t e = first; e < generator->edges.count; e++) {
        weigh(graph, generator->edges.items[e].a);
    }
    weigh(graph, vertex);
    return true;
}

static bool check_settings(growth *graph, int agents, int attach, int core) {
    dcop_generator *generator = graph->generator;
    if (core < attach && core < agents) {
        return dcop_gen_refuse(generator, "core must be at least `attach`");
    }
    if (graph->cap && (graph->cap < core - 1 || graph->cap < attach)) {
        return dcop_gen_refuse(generator, "degree-cap must be at least `attach` and core - 1");
    }
    double edges = core * (core - 1.0) / 2 + (double)(agents - core) * attach;
    double size = generator->common.domain;
    return dcop_gen_check_size(generator, edges, edges * size * size);
}

static bool generate(dcop_generator *generator) {
    int agents = generator->common.agents, attach = dcop_gen_int(generator, "attach");
    int core = dcop_gen_int(generator, "core");
    core = DCOP_MIN(core ? core : attach + 1, agents);
    bool linear = !dcop_setting_text(generator->settings, "exponent");
    growth graph = {.generator = generator,
                    .cap = dcop_gen_int(generator, "degree-cap"),
                    .exponent = linear ? 1 : dcop_setting_real(generator->settings, "exponent"),
                    .leaves = 2};
    while (graph.leaves < (size_t)agents) {
        graph.leaves *= 2;
    }

    graph.degrees = dcop_gen_alloc(generator, agents, sizeof *graph.degrees);
    graph.sums = dcop_gen_alloc(generator, 2 * graph.leaves, sizeof *graph.sums);
    bool ok = graph.degrees && graph.sums && check_settings(&graph, agents, attach, core);

    dcop_gen_identify(generator, agents);
    dcop_gen_identify(generator, attach);
    dcop_gen_identify(generator, core);
    dcop_gen_identify(generator, graph.cap);
    dcop_gen_stream(generator, "graph");

    for (int a = 0; ok && a < core; a++) {
        for (int b = a + 1; ok && b < core; b++) {
            ok = join(&graph, a, b);
        }
        weigh(&graph, a);
    }
    for (int vertex = core; ok && vertex < agents; vertex++) {
        ok = add_vertex(&graph, vertex, attach);
    }
    dcop_gen_sort_edges(generator);
    return ok && dcop_gen_random_tables(generator) && dcop_gen_layout(generator);
}

/* clang-format off */
#define GROWTH_OPTIONS \
    {"attach", DCOP_INTEGER, "2", 1, 1000, NULL, "the edges of each new agent"}, \
    {"core", DCOP_INTEGER, NULL, 2, 10000, NULL, \
     "the agents of the complete graph at the start; attach + 1 unless set"}, \
    {"degree-cap", DCOP_INTEGER, "0", 0, 1e7, NULL, "the greatest degree; 0 for no cap"}
/* clang-format on */

static const dcop_option scale_free_options[] = {DCOP_AGENTS_OPTION("20"),
                                                 GROWTH_OPTIONS,
                                                 DCOP_DOMAIN_OPTION("3", "values of each variable"),
                                                 DCOP_COST_OPTIONS("100"),
                                                 DCOP_OBJECTIVE_OPTION("min"),
                                                 DCOP_LAYOUT_OPTIONS,
                                                 {0}};

const dcop_family dcop_scale_free_family = {
    .name = "scale-free",
    .summary = "Barabasi-Albert graphs with random costs, with or without a degree cap",
    .citation = DCOP_CITE_TREES,
    .options = scale_free_options,
    .generate = generate};

static const dcop_option nlpa_options[] = {
    DCOP_AGENTS_OPTION("20"),
    GROWTH_OPTIONS,
    {"exponent", DCOP_REAL, "1.7", 0, 10, NULL, "an agent attracts as its degree to this power"},
    DCOP_DOMAIN_OPTION("10", "values of each variable"),
    DCOP_COST_OPTIONS("10000"),
    DCOP_OBJECTIVE_OPTION("max"),
    DCOP_LAYOUT_OPTIONS,
    {0}};

const dcop_family dcop_nlpa_family = {
    .name = "nlpa",
    .summary =
        "non-linear preferential attachment, which makes a few large hubs, with random rewards",
    .citation = DCOP_CITE_DALO,
    .options = nlpa_options,
    .generate = generate};
