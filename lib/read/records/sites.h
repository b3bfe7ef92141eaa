/* Which site a telephone number belongs to: that of its longest prefix in a table. */
#ifndef CF_READ_RECORDS_SITES_H
#define CF_READ_RECORDS_SITES_H

#include "model/model.h"

typedef struct cf_sites {
    cf_names nodes;
    CF_MAP(uint32_t) prefixes; /* the node of each */
    uint64_t lengths;          /* a bit for each length that a prefix has */
} cf_sites;

bool cf_read_sites(cf_model *model, cf_pool *pool, const char *path, cf_sites *sites);

/* CF_NONE if no prefix fits. */
uint32_t cf_site_of(const cf_sites *sites, const char *number);

/* Whether a spreadsheet has made it a number such as 4.42E+11, and so lost its digits. */
bool cf_is_rounded_number(const char *number);

#endif
