/* The names of an .nl file's variables and rows, from the .col and .row files beside it. */
#ifndef CHAINFLOW_AMPL_NAMES_H
#define CHAINFLOW_AMPL_NAMES_H

#include <stdbool.h>
#include <stddef.h>

typedef enum nl_side { NL_COLUMNS, NL_ROWS } nl_side;

typedef struct nl_names {
    const char **all;
    char *text;
    const char *unfit; /* the suffix of a file that is there but does not fit; or NULL */
} nl_names;

/* Without a fitting file they are x1, x2, ... or c1, c2, ... The file may name `more` things after
 * them. False only when out of memory. */
bool read_names(nl_names *names, const char *stub, nl_side side, size_t count, size_t more);

void free_names(nl_names *names);

#endif
