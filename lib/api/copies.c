/* The public functions that pack and unpack. The bytes are a stamp, the model, whether there is a
 * result, that result, and a checksum. */
#include <string.h>

#include <zlib.h>

#include "api/pack.h"

typedef struct stamp {
    char maker[32];
    uint64_t layout[2]; /* these also show the order of bytes */
} stamp;

static const stamp STAMP = {"chainflow " PACKAGE_VERSION, {sizeof(cf_model), sizeof(cf_result)}};

static uint64_t checksum(const unsigned char *bytes, size_t size)
{
    return crc32_z(0, bytes, size);
}

static size_t pack_into(unsigned char *buffer, const cf_model *model, const cf_result *result)
{
    cf_packer packer = {.out = buffer};
    stamp own = STAMP;
    bool has_result = result != NULL;
    CF_PACK(&packer, own);
    cf_pack_model(&packer, (cf_model *)model);
    CF_PACK(&packer, has_result);
    if (has_result)
        cf_pack_result(&packer, (cf_result *)result);
    uint64_t sum = buffer != NULL ? checksum(buffer, packer.at) : 0;
    CF_PACK(&packer, sum);
    return packer.at;
}

static size_t pack(const cf_model *model, const cf_result *result, void *buffer, size_t capacity)
{
    const size_t size = pack_into(NULL, model, result);
    return buffer != NULL && size <= capacity ? pack_into(buffer, model, result) : size;
}

size_t cf_model_pack(const cf_model *model, void *buffer, size_t capacity)
{
    return model != NULL ? pack(model, NULL, buffer, capacity) : 0;
}

size_t cf_result_pack(const cf_result *result, void *buffer, size_t capacity)
{
    if (result == NULL)
        return 0;
    /* A copy that was kept for its results has no options of its own. */
    cf_model model = *result->model;
    if (model.successor != NULL)
        model.options = model.successor->options;
    return pack(&model, result, buffer, capacity);
}

static bool check_bytes(cf_model *model, const unsigned char *bytes, size_t size)
{
    uint64_t sum = 0;
    if (size >= sizeof STAMP + sizeof sum)
        memcpy(&sum, bytes + size - sizeof sum, sizeof sum);
    if (size < sizeof STAMP + sizeof sum || sum != checksum(bytes, size - sizeof sum))
        return CF_REJECT(model->log, CF_NOWHERE, "the bytes are damaged, or are no packed model");
    return memcmp(bytes, &STAMP, sizeof STAMP) == 0 ||
           CF_REJECT(model->log, CF_NOWHERE,
                     "the bytes were packed by another build (%.31s), and this is %s; keep models "
                     "and results in their files",
                     (const char *)bytes, STAMP.maker);
}

static bool check_empty(cf_model *model)
{
    bool is_empty = model->path == NULL && model->setting_count == 0 && model->results == NULL;
    for (cf_table_id table = 0; table < CF_TABLE_COUNT; table++)
        is_empty &= model->tables[table].rows == 0;
    return is_empty || CF_REJECT(model->log, CF_NOWHERE,
                                 "bytes can be unpacked only into a model without rows, settings "
                                 "or results");
}

static bool check_whole(const cf_packer *packer)
{
    return !packer->failed ||
           CF_REJECT(packer->pool->log, CF_NOWHERE, "the packed bytes end too soon");
}

static bool unpack_result(cf_result *result, const void *rest)
{
    cf_packer packer = *(const cf_packer *)rest;
    packer.pool = &result->pool;
    cf_pack_result(&packer, result);
    result->provenance.is_unpacked = true;
    return check_whole(&packer);
}

cf_code cf_model_unpack(cf_model *model, const void *bytes, size_t size, cf_result **result)
{
    if (result != NULL)
        *result = NULL;
    if (!cf_model_begin(model) || !cf_model_has_argument(model, bytes, "bytes") ||
        !check_empty(model) || !check_bytes(model, bytes, size))
        return cf_model_outcome(model, false);
    cf_packer packer = {.in = bytes, .at = sizeof STAMP, .size = size, .pool = &model->pool};
    bool has_result = false;
    cf_model copy = *model;
    cf_pack_model(&packer, &copy);
    CF_PACK(&packer, has_result);
    if (!check_whole(&packer))
        return cf_model_outcome(model, false);
    copy.pool = model->pool;
    *model = copy;
    return has_result && result != NULL ? cf_result_produce(model, result, unpack_result, &packer)
                                        : CF_OK;
}
