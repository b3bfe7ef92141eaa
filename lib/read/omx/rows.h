/* The cells of an OMX matrix, a band of rows at a time. */
#ifndef CF_READ_OMX_ROWS_H
#define CF_READ_OMX_ROWS_H

#include "base/team.h"
#include "read/omx/file.h"

#ifdef HAVE_HDF5

/* Takes rows `first` up to `end`; false stops the reading. */
typedef bool (*cf_omx_row_taker)(void *context, size_t first, size_t end, const double *cells);

/* For a square matrix of numbers, within the limit on zones. */
bool cf_omx_read_rows(cf_omx *file, const cf_omx_array *matrix, cf_team *team,
                      cf_omx_row_taker take, void *context);

#endif
#endif
