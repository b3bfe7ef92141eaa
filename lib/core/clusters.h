/* The closed form's metric where it is a matrix. A cluster is a set of variables that second
 * derivatives join. Clusters share no variable, so each is factored and solved by itself, and a
 * variable that is in none keeps its division. */
#ifndef CF_CORE_CLUSTERS_H
#define CF_CORE_CLUSTERS_H

#include "base/factor.h"
#include "core/run.h"

/* Its variables have the slots from `first` on. */
typedef struct cf_cluster {
    uint32_t first, size;
    cf_cholesky dense;
    cf_factor *sparse; /* in place of that; or NULL */
    double boost;      /* the share of itself that was added to the diagonal */
    bool is_definite;
} cf_cluster;

typedef struct cf_clusters {
    size_t count, slots;
    cf_cluster *all;
    uint32_t *slot;     /* by variable, or CF_NONE */
    uint32_t *variable; /* by slot; CF_NONE fills a cluster's last panel */
    double *room;       /* by slot */
    double work;        /* of factoring them all, in multiplications */
} cf_clusters;

/* Variables with equal bounds join nothing. */
bool cf_clusters_create(cf_clusters *clusters, const cf_sparse *hessian, const double *lower,
                        const double *upper, cf_pool *pool);

/* Factors the matrix that has `hessian` off its diagonal, or nothing for NULL. With `may_boost` a
 * diagonal grows until its cluster is positive definite. Returns whether all are; false too if the
 * run stopped. */
bool cf_clusters_factor(const cf_clusters *clusters, const cf_sparse *hessian,
                        const double *diagonal, bool may_boost, cf_run *run);

/* Solves in place, in one cluster's slots of `room`. */
void cf_cluster_solve(const cf_clusters *clusters, const cf_cluster *cluster);

/* Solves for v, by variable, and leaves the solution in `room`. */
void cf_clusters_solve(const cf_clusters *clusters, const double *v, cf_team *team);

#endif
