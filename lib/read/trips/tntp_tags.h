/* The metadata of TNTP's networks and trips: lines such as <FIRST THRU NODE> 39. */
#ifndef CF_READ_TRIPS_TNTP_TAGS_H
#define CF_READ_TRIPS_TNTP_TAGS_H

#include <math.h>

#include "model/model.h"

/* Each is NaN until a file states it. */
typedef struct cf_tntp_tags {
    double first_thru_node, zones, links, total;
} cf_tntp_tags;

#define CF_NO_TNTP_TAGS ((cf_tntp_tags){NAN, NAN, NAN, NAN})

typedef struct cf_tntp_tag {
    char name[64];       /* as in first_thru_node */
    const char *value;   /* without any comment */
    const char *setting; /* that it stands for, or NULL */
    cf_place place;
} cf_tntp_tag;

/* The line is changed in place. */
bool cf_split_tntp_tag(cf_log *log, char *line, cf_place place, cf_tntp_tag *tag);

bool cf_apply_tntp_tag(cf_model *model, cf_tntp_tags *tags, const cf_tntp_tag *tag);

#endif
