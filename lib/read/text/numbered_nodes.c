#include "read/text/numbered_nodes.h"

#include <string.h>

#include "base/number.h"
#include "base/words.h"

typedef struct cf_cached_node {
    uint64_t successor; /* the number plus one, so that 0 is an empty entry */
    uint32_t node;
} cf_cached_node;

bool cf_numbered_node(cf_numbered_nodes *nodes, cf_place place, const char *id, uint32_t *node)
{
    enum { MOST_DIGITS = 18 };
    uint64_t number = 0;
    const char *at = id;
    for (; cf_is_digit(*at) && at < id + MOST_DIGITS; at++)
        number = 10 * number + (uint64_t)(*at - '0');
    if (at == id || (*at != '\0' && (*at != '.' || at[1 + strspn(at + 1, "0")] != '\0')))
        return CF_REJECT(nodes->model->log, place, "'%.40s' is not a node's number; correct it",
                         id);
    if (nodes->cache == NULL)
        nodes->cache = CF_NEW(nodes->pool, cf_cached_node, CF_NODE_CACHE);
    if (nodes->cache == NULL)
        return false;
    cf_cached_node *entry = &nodes->cache[number % CF_NODE_CACHE];
    if (entry->successor != number + 1) {
        char text[CF_NUMBER_SIZE];
        cf_print_whole(text, number);
        if (!(nodes->find != NULL ? nodes->find(nodes->context, place, text, &entry->node)
                                  : cf_model_node(nodes->model, place, text, &entry->node)))
            return false;
        entry->successor = number + 1;
    }
    *node = entry->node;
    return true;
}
