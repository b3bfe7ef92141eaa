/* The ids of the zones that an OMX file's rows and columns stand for. */
#ifndef CF_READ_OMX_LOOKUP_H
#define CF_READ_OMX_LOOKUP_H

#include "model/model.h"
#include "read/omx/file.h"

#ifdef HAVE_HDF5

/* From the lookup that the setting omx_lookup names, or the only one; without any, 1 to `zones`. */
bool cf_omx_zone_ids(cf_omx *file, cf_model *model, size_t zones, cf_names *ids);

#endif
#endif
