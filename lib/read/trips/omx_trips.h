/* Trips from the matrices of an OMX file. */
#ifndef CF_READ_TRIPS_OMX_TRIPS_H
#define CF_READ_TRIPS_OMX_TRIPS_H

#include "read/trips/trips.h"

typedef struct cf_omx_request {
    const char *path;      /* which lasts as long as the model */
    const cf_bytes *image; /* the file's content, or NULL to open `path` */
    const char *matrix;    /* the one that the user chose, or NULL */
    const char *label;     /* the class or hour that the user gave the file, or NULL */
    /* Called for each matrix that is read, to run `read` and add its table to the demands. */
    bool (*add)(void *sum, cf_trips trips, cf_trip_reader read, void *context);
    void *sum;
} cf_omx_request;

bool cf_read_omx_trips(const cf_trips *trips, const cf_omx_request *request);

#endif
