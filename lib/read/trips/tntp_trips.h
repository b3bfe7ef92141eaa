/* TNTP's trips files. */
#ifndef CF_READ_TRIPS_TNTP_TRIPS_H
#define CF_READ_TRIPS_TNTP_TRIPS_H

#include "read/trips/tntp_tags.h"
#include "read/trips/trips.h"

bool cf_is_tntp_trips(const cf_text *text);

/* `network` is NULL unless the network is a TNTP file too. */
bool cf_read_tntp_trips(cf_trips *trips, cf_tntp_tags *network, cf_text text);

#endif
