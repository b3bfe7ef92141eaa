/* A network model, checked and with its defaults filled in. */
#ifndef CF_PROBLEM_NETWORK_H
#define CF_PROBLEM_NETWORK_H

#include "core/programme.h"
#include "model/both_ways.h"
#include "problem/tariffs.h"

/* Where the demand that was read has gone. Volumes are after scaling. */
typedef struct cf_demand_account {
    double read, intrazonal, unreachable;
    size_t first_intrazonal, unreachable_count;
    char unreachable_names[1000];
} cf_demand_account;

typedef struct cf_network {
    size_t nodes, links, demands;
    size_t bypasses; /* none, or one for each demand; as links and passages they follow the rest */
    const uint32_t *tail, *head, *origin, *destination;
    const double *two_way, *transit;
    const double *max_links; /* by demand, or NULL if none has a limit */
    double *amount;          /* scaled, and in erlangs or vehicles */
    double *load;            /* the same in pce, but 0 for a demand that is dropped */
    cf_demand_account account;
    cf_both_ways ways;
    cf_classes classes;
    cf_turns turns;
    cf_passages passages;
    cf_tariffs tariffs;
    /* The links of each variable of the programme, and its cost under its tariff, or NULL. */
    const size_t *first_link;
    const uint32_t *route_links;
    const double *route_fixed;
} cf_network;

static inline size_t cf_all_links(const cf_network *network)
{
    return network->links + network->bypasses;
}

static inline cf_graph cf_network_graph(const cf_network *network)
{
    return (cf_graph){network->nodes, network->links,   network->tail,
                      network->head,  network->two_way, network->transit};
}

static inline uint32_t cf_tariff_of(const cf_network *network, size_t demand)
{
    return network->tariffs.of_class[cf_class_of(&network->classes, demand)];
}

/* The demand's limit on links, if it could bind; otherwise 0. */
static inline size_t cf_link_limit(const cf_network *network, size_t demand)
{
    if (network->max_links == NULL ||
        network->max_links[demand] >= (double)network->passages.graph.nodes)
        return 0;
    return network->max_links[demand] < 1 ? 1 : (size_t)network->max_links[demand];
}

/* Applies the settings demand_scale and unit. */
void cf_scale_amounts(const cf_model *model, size_t count, double *amounts);

/* Takes the nodes, links and demands from the model. */
bool cf_network_prepare(const cf_model *model, cf_pool *pool, cf_network *network);

/* By node: whether it is a zone, or a demand begins or ends there. NULL on failure. */
bool *cf_find_zones(const cf_model *model, cf_pool *pool);

/* Refuses a link that a search would find to cost less than nothing, for some class. */
bool cf_reject_negative_link(const cf_model *model, size_t link, double cost);

/* Takes a demand out of the load because it has no route. */
void cf_network_drop(const cf_model *model, cf_network *network, size_t demand);

#endif
