/* Values that take the place of a link's own, for a time of day or along a segment. */
#ifndef CF_READ_GMNS_OVERRIDES_H
#define CF_READ_GMNS_OVERRIDES_H

#include "read/gmns/gmns.h"

typedef struct cf_override_columns {
    size_t capacity, speed, lanes, left, right, toll, uses;
} cf_override_columns;

/* NaN for what stays as it is. */
typedef struct cf_override {
    double capacity, speed, lanes, added, toll;
    bool has_uses;
    cf_class_set allowed;
} cf_override;

/* The first road with the id in a cell of the table's row; an unknown one is an error. */
bool cf_gmns_find_road(const cf_gmns *gmns, cf_binder *table, size_t column, uint32_t *road);

cf_override_columns cf_find_override_columns(cf_binder *table);

/* Changes those of `values` that the row gives, and says whether any differs. */
bool cf_read_override(cf_gmns *gmns, cf_binder *table, const cf_override_columns *at,
                      cf_override *values, bool *differs);

cf_override cf_road_values(const cf_road *road);

/* Capacity times lanes, with 1 for either if it is missing. */
double cf_override_capacity(const cf_override *values);

/* A capacity for the whole link changes in proportion. */
bool cf_set_road_capacity(cf_gmns *gmns, cf_road *road, const cf_override *now, cf_place place);
void cf_set_road_toll(cf_road *road, double toll);

#endif
