/* The algorithms, and the choice among them. */
#ifndef CF_METHOD_PLAN_H
#define CF_METHOD_PLAN_H

#include "core/methods.h"
#include "flows/flows.h"

/* Each improves the flows on the routes at hand, in one of two ways. */
typedef struct cf_algorithm {
    const char *method;                       /* the option that asks for it */
    const char *name;                         /* the summary's `algorithm` */
    bool (*suits)(const cf_problem *problem); /* NULL if it suits all */
    cf_point_method on_point;                 /* NULL if it sweeps over shifts */
    bool keeps_rows; /* from a start within the coupling rows it stays there, and needs no prices */
    bool may_hand_over; /* to interior steps, if it is too slow */
} cf_algorithm;

/* The first algorithm of the model's method that suits the problem. */
const cf_algorithm *cf_choose_algorithm(const cf_problem *problem);

/* The algorithm of the same method that suits all problems. */
const cf_algorithm *cf_last_algorithm(const cf_algorithm *algorithm);

/* Appends what the option `method` may be, joined by '|'. */
void cf_list_methods(char *names, size_t size);

#endif
