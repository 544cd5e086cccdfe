/* Transition matrices of the sampling methods, by enumeration. */
#include "markov_model.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name to declare */
#define EACH(i) for (int i = 0; i < MAX_NODES; i++)

typedef struct graph {
    const network *network;
    double alpha, beta;
    int venue_limit;
    double edge[MAX_NODES][MAX_NODES], aux_edge[MAX_NODES][MAX_NODES], link[MAX_NODES][MAX_NODES];
    double d[MAX_NODES], aux_d[MAX_NODES], l[MAX_NODES], aux_l[MAX_NODES], a[MAX_NODES],
        b[MAX_NODES];
    double links;
} graph;

static double ratio(double above, double below) {
    return below > 0 ? above / below : 0;
}

static double total(const double *values, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

static void read_pairs(const char *pairs, bool both_ways, double matrix[MAX_NODES][MAX_NODES]) {
    for (size_t at = 0; at < strlen(pairs); at += 3) {
        matrix[pairs[at] - '0'][pairs[at + 1] - '0'] = 1;
        if (both_ways)
            matrix[pairs[at + 1] - '0'][pairs[at] - '0'] = 1;
    }
}

static void count_degrees(graph *g) {
    EACH(i) {
        g->d[i] = total(g->edge[i], MAX_NODES);
        g->aux_d[i] = total(g->aux_edge[i], MAX_NODES);
        g->l[i] = total(g->link[i], MAX_NODES);
        g->aux_l[i] = g->b[i] = 0;
        EACH(u) g->aux_l[i] += g->link[u][i];
    }
    EACH(u) EACH(v) g->b[u] += g->link[u][v] * ratio(g->a[v], g->aux_l[v]);
    g->links = total(g->l, MAX_NODES);
}

static void add(model *m, int from, int to, double chance) {
    if (chance > 0)
        m->move[m->moves++] = (struct transition){from, to, chance};
}

/* The states are the target's nodes; a start is uniform among those with any weight. */
static void weigh_nodes(model *m, const double *weights) {
    m->states = MAX_NODES;
    EACH(u) {
        m->node[u] = u;
        m->weight[u] = weights[u];
        m->start[u] = weights[u] > 0;
    }
}

/* A walk that jumps, with odds extra[u] : d_u, to a node drawn in proportion to `extra`. */
static void walk_with_jumps(model *m, const graph *g, const double *extra, double edge_weight) {
    double weights[MAX_NODES];
    EACH(u) weights[u] = edge_weight * g->d[u] + extra[u];
    weigh_nodes(m, weights);
    EACH(u) EACH(t) {
        double jump = extra[u] * ratio(extra[t], total(extra, MAX_NODES));
        add(m, u, t, ratio(edge_weight * g->edge[u][t] + jump, weights[u]));
    }
}

static void uniform_jumps(model *m, const graph *g, double strength, double edge_weight) {
    double extra[MAX_NODES];
    EACH(u) extra[u] = u < g->network->nodes ? strength : 0;
    walk_with_jumps(m, g, extra, edge_weight);
}

static void uni(model *m, graph *g) {
    uniform_jumps(m, g, 1, 0);
}

static void rw(model *m, graph *g) {
    uniform_jumps(m, g, 0, 1);
}

static void rwwj(model *m, graph *g) {
    uniform_jumps(m, g, g->alpha, 1);
}

static void vsa1(model *m, graph *g) {
    walk_with_jumps(m, g, g->b, 0);
    memcpy(m->start, g->b, sizeof g->b);
}

static void rwt_vsa(model *m, graph *g) {
    double extra[MAX_NODES];
    EACH(u) extra[u] = g->alpha * g->b[u];
    walk_with_jumps(m, g, extra, 1);
}

static void mhrw(model *m, graph *g) {
    weigh_nodes(m, g->d);
    EACH(u) {
        double stay = 1;
        EACH(t) {
            double chance = ratio(g->edge[u][t], fmax(g->d[u], g->d[t]));
            add(m, u, t, chance);
            stay -= chance;
        }
        add(m, u, u, stay > 1e-12 ? stay : 0);
        m->weight[u] = 1;
    }
}

/* States u * MOST + other, which sample u with weight d_u. */
static void weigh_pairs(model *m, const graph *g) {
    m->states = MAX_NODES * MAX_NODES;
    for (int state = 0; state < m->states; state++) {
        m->node[state] = state / MAX_NODES;
        m->weight[state] = g->d[state / MAX_NODES];
    }
}

/* The other is the node before, or u itself at the start. */
static void nbrw(model *m, graph *g) {
    weigh_pairs(m, g);
    EACH(u) EACH(before) EACH(t) {
        bool barred = g->edge[u][before] > 0 && g->d[u] > 1;
        if (!barred || t != before)
            add(m, u * MAX_NODES + before, t * MAX_NODES + u,
                ratio(g->edge[u][t], g->d[u] - barred));
    }
    EACH(u) m->start[u * MAX_NODES + u] = g->d[u] > 0;
}

/* The other is the walker that did not move. */
static void frontier(model *m, graph *g) {
    weigh_pairs(m, g);
    EACH(u) EACH(other) EACH(t) {
        double edges = g->d[u] > 0 && g->d[other] > 0 ? g->d[u] + g->d[other] : 0;
        add(m, u * MAX_NODES + other, t * MAX_NODES + other, ratio(g->edge[u][t], edges));
        add(m, u * MAX_NODES + other, t * MAX_NODES + u, ratio(g->edge[other][t], edges));
    }
    for (int i = 0; i < m->moves; i++)
        m->start[m->move[i].to] += m->move[i].chance;
}

/* The first of v's links from `u` on; MOST where there is none. */
static int link_from(const graph *g, int v, int u) {
    while (u < MAX_NODES && g->link[u][v] == 0)
        u++;
    return u;
}

/* States u * MOST + v: the sample u, taken from the drawn v. */
static void vsa2(model *m, graph *g) {
    weigh_pairs(m, g);
    double mass = total(g->b, MAX_NODES);
    EACH(v) {
        if (g->aux_l[v] > 0)
            m->start[link_from(g, v, 0) * MAX_NODES + v] = g->a[v] / mass;
    }
    EACH(u) EACH(v) {
        int state = u * MAX_NODES + v, next = link_from(g, v, u + 1);
        m->weight[state] = g->a[v] * g->l[u];
        if (next < MAX_NODES)
            add(m, state, next * MAX_NODES + v, 1);
        for (int drawn = 0; next == MAX_NODES && drawn < m->states; drawn++)
            add(m, state, drawn, m->start[drawn]);
    }
}

/* The chance that zooming in on rectangles picks the venue. */
static double zoom_chance(const graph *g, int venue) {
    static const double world[] = {-90, -180, 90, 180};
    const double(*places)[2] = g->network->places;
    double box[4], chance = 1, inside[MAX_NODES] = {0};
    memcpy(box, g->network->region ? g->network->region : world, sizeof box);
    for (int v = 0; v < g->network->aux_nodes; v++)
        inside[v] = !isnan(places[v][0]);
    for (int depth = 0; depth < 56 && total(inside, MAX_NODES) >= g->venue_limit; depth++) {
        int side = box[3] - box[1] > box[2] - box[0];
        double middle = (box[side] + box[side + 2]) / 2, before = total(inside, MAX_NODES);
        bool upper = places[venue][side] >= middle;
        box[upper ? side : side + 2] = middle;
        for (int v = 0; v < g->network->aux_nodes; v++)
            inside[v] *= (places[v][side] >= middle) == upper;
        chance /= total(inside, MAX_NODES) < before ? 2 : 1;
    }
    return chance / total(inside, MAX_NODES);
}

static void rrzi_vsa(model *m, graph *g) {
    for (int v = 0; v < g->network->aux_nodes; v++) {
        bool placed = !isnan(g->network->places[v][0]);
        g->a[v] = placed ? zoom_chance(g, v) : 0;
        EACH(u) g->link[u][v] *= placed;
    }
    count_degrees(g);
    vsa2(m, g);
}

static void bridge(model *m, graph *g) {
    double out = g->alpha * g->network->nodes / g->links, weights[MAX_NODES];
    double back = g->beta * g->network->aux_nodes / g->links;
    /* The chance that a walker now at v next reaches the target at t. */
    double returns_at[MAX_NODES][MAX_NODES] = {{0}};
    for (int round = 0; round < 2000; round++) {
        EACH(v) EACH(t) {
            double sum = back * g->link[t][v];
            EACH(w) sum += g->aux_edge[v][w] * returns_at[w][t];
            returns_at[v][t] = ratio(sum, g->aux_d[v] + back * g->aux_l[v]);
        }
    }
    EACH(u) weights[u] = g->d[u] + out * g->l[u];
    weigh_nodes(m, weights);
    EACH(u) EACH(t) {
        double sum = g->edge[u][t];
        EACH(v) sum += out * g->link[u][v] * returns_at[v][t];
        add(m, u, t, ratio(sum, weights[u]));
    }
}

struct three_chains {
    double w[MAX_NODES], aux_w[MAX_NODES], proposal[MAX_NODES];
};

static struct three_chains weigh_three_chains(const graph *g) {
    struct three_chains c = {0};
    EACH(u) c.w[u] = g->l[u] > 0 ? g->alpha : 0;
    EACH(u) EACH(v) c.aux_w[v] += g->link[u][v] * ratio(g->d[u] + c.w[u], g->l[u]);
    double scale = g->beta * g->network->aux_nodes / total(c.aux_w, MAX_NODES);
    EACH(v) c.aux_w[v] *= scale;
    EACH(u) EACH(v) c.proposal[u] += g->link[u][v] * ratio(g->aux_d[v] + c.aux_w[v], g->aux_l[v]);
    return c;
}

static int joint(int x, int y, int z) {
    return (x * MAX_NODES + y) * MAX_NODES + z;
}

/* z is the Metropolis-Hastings chain. */
static void add_joint_moves(model *m, const graph *g, const struct three_chains *c, int x, int y,
                            int z) {
    double next_y[MAX_NODES], next_z[MAX_NODES];
    EACH(v) {
        double jump = g->l[x] > 0 ? g->link[x][v] / g->l[x] : v == y;
        next_y[v] = ratio(g->aux_edge[y][v] + c->aux_w[y] * jump, g->aux_d[y] + c->aux_w[y]);
    }
    EACH(u) {
        double accept = fmin(1, ratio(c->w[u] * c->proposal[z], c->w[z] * c->proposal[u]));
        next_z[u] = ratio(g->link[u][y], g->aux_l[y]) * accept;
    }
    next_z[z] += 1 - total(next_z, MAX_NODES);
    EACH(t) EACH(v) EACH(u) {
        double next_x = ratio(g->edge[x][t] + (t == u) * c->w[x], g->d[x] + c->w[x]);
        add(m, joint(x, y, z), joint(t, v, u), next_x * next_y[v] * next_z[u]);
    }
}

static void rwt_rwa(model *m, graph *g) {
    struct three_chains c = weigh_three_chains(g);
    m->states = MAX_STATES;
    EACH(x) EACH(y) EACH(z) {
        m->node[joint(x, y, z)] = x;
        m->weight[joint(x, y, z)] = g->d[x] + c.w[x];
        m->start[joint(x, y, z)] = x == z ? ratio(g->link[x][y], g->l[x]) : 0;
        if (g->l[z] > 0)
            add_joint_moves(m, g, &c, x, y, z);
    }
}

model *model_new(const network *network, const char *method, parameters parameters) {
    static const struct {
        const char *name;
        void (*fill)(model *, graph *);
    } methods[] = {{"uni", uni},         {"rw", rw},           {"nbrw", nbrw},
                   {"mhrw", mhrw},       {"rwwj", rwwj},       {"frontier", frontier},
                   {"vsa1", vsa1},       {"vsa2", vsa2},       {"rrzi-vsa", rrzi_vsa},
                   {"rwt-vsa", rwt_vsa}, {"rwt-rwa", rwt_rwa}, {"bridge", bridge}};
    graph g = {.network = network,
               .alpha = parameters.alpha,
               .beta = parameters.beta,
               .venue_limit = parameters.venue_limit};
    read_pairs(network->edges, true, g.edge);
    read_pairs(network->aux_edges, true, g.aux_edge);
    read_pairs(network->links, false, g.link);
    for (int v = 0; v < network->aux_nodes; v++)
        g.a[v] = network->weights ? network->weights[v] : 1;
    count_degrees(&g);
    model *m = calloc(1, sizeof *m);
    assert_non_null(m);
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        if (strcmp(methods[i].name, method) == 0)
            methods[i].fill(m, &g);
    }
    double starts = total(m->start, m->states);
    assert_true(starts > 0);
    for (int state = 0; state < m->states; state++)
        m->start[state] /= starts;
    return m;
}

void model_add_occupancy(const model *model, int dropped, int steps, double occupancy[MAX_STATES]) {
    double now[MAX_STATES];
    memcpy(now, model->start, sizeof now);
    for (int step = 0; step < dropped + steps; step++) {
        double next[MAX_STATES] = {0};
        for (int state = 0; step >= dropped && state < model->states; state++)
            occupancy[state] += now[state];
        for (const struct transition *move = model->move; move < model->move + model->moves; move++)
            next[move->to] += now[move->from] * move->chance;
        memcpy(now, next, sizeof now);
    }
    assert_near(total(now, model->states), 1, 1e-9);
}

static void add_pairs(sandbox *sandbox, hw_builder *builder, hw_layer layer, const char *pairs) {
    for (size_t at = 0; at < strlen(pairs); at += 3)
        assert_ok(sandbox->context, hw_builder_add_edge(builder, layer, (char[]){pairs[at], '\0'},
                                                        (char[]){pairs[at + 1], '\0'}));
}

hw_dataset *network_build(sandbox *sandbox, const network *network) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "%s", network->name);
    hw_builder *builder = NULL;
    hw_build_options options = {.size = sizeof options, .region = network->region};
    assert_ok(context, hw_builder_new(context, path, &options, &builder));
    for (int i = 0; i < MAX_NODES; i++) {
        const char id[] = {(char)('0' + i), '\0'};
        if (i < network->nodes)
            assert_ok(context, hw_builder_add_node(builder, HW_LAYER_TARGET, id));
        if (i >= network->aux_nodes)
            continue;
        assert_ok(context, hw_builder_add_node(builder, HW_LAYER_AUX, id));
        if (network->weights)
            assert_ok(context, hw_builder_add_weight(builder, id, network->weights[i]));
        if (network->places && !isnan(network->places[i][0]))
            assert_ok(context, hw_builder_add_place(builder, id, network->places[i][0],
                                                    network->places[i][1]));
    }
    add_pairs(sandbox, builder, HW_LAYER_TARGET, network->edges);
    add_pairs(sandbox, builder, HW_LAYER_AUX, network->aux_edges);
    add_pairs(sandbox, builder, HW_LAYER_LINKS, network->links);
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    hw_dataset *dataset = NULL;
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}
