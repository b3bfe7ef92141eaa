/* The paper's constraints: disjoint sparse blocks, and bounds. A reader of the paper can start
 * here, and go on to closed_form.h, active_set.c and gap.h. */
#ifndef CF_CORE_PROGRAMME_H
#define CF_CORE_PROGRAMME_H

#include "base/team.h"

/* Block k requires the sum of coefficient[j] x[j], for j from first[k] up to first[k + 1], to be
 * total[k]. The variables from first[blocks] on are in no block.
 *
 * Costs and coupling rows are stated on links. A link's flow is the sum of the variables that load
 * it, so a route loads those that it takes, and any other variable a link of its own. */
typedef struct cf_programme {
    size_t variables, blocks;
    const uint32_t *first;
    double *total;
    const double *coefficient, *lower, *upper;
    bool plain;          /* the paper's case: coefficients 1, bounds 0 and inf, all in blocks */
    const uint32_t *row; /* the number by which the owner knows each variable */
    /* Variable j loads loaded[first_link[j]] up to loaded[first_link[j + 1]]; or, where first_link
     * is NULL, just loaded[j]. */
    size_t links;
    const size_t *first_link;
    const uint32_t *loaded;
    const double *fixed; /* by variable: a linear cost beside its links'; or NULL */
    const double *unit;  /* see units.h; NULL only if it is plain and has no coupling rows */
    cf_team *team;       /* for sums over long routes, or NULL */
} cf_programme;

typedef struct cf_link_list {
    const uint32_t *begin, *end;
} cf_link_list;

static inline cf_link_list cf_links_of(const cf_programme *programme, size_t j)
{
    const size_t *first = programme->first_link;
    return first != NULL
               ? (cf_link_list){programme->loaded + first[j], programme->loaded + first[j + 1]}
               : (cf_link_list){programme->loaded + j, programme->loaded + j + 1};
}

#endif
