/* Reads restart.bin, and gives its routes to the demands that the model has now. */
#include <math.h>
#include <string.h>

#include "flows/restart.h"
#include "flows/restart_segment.h"
#include "model/schema.h"

typedef struct reader {
    cf_store *store;
    cf_pool pool;
    cf_byte_reader bytes;
    cf_saved_names names;
    bool has_classes;
    uint32_t saved_tariff[CF_MAX_CLASSES]; /* whose routes each of the model's tariffs takes */
    cf_byte_reader *segments;
    uint32_t *segment_tariff;
    size_t segment_count, tasks;
    cf_segment_reader *readers; /* by worker */
    bool prepared;
} reader;

static cf_byte_reader take_part(cf_byte_reader *in)
{
    size_t size = cf_take_number(in, SIZE_MAX);
    in->damaged |= size > (size_t)(in->end - in->at);
    size = in->damaged ? 0 : size;
    in->at += size;
    return (cf_byte_reader){in->at - size, in->at, false};
}

/* The model's row for each of the file's ids, or CF_NONE. */
static uint32_t *take_ids(reader *in, const cf_names *ids, size_t *count)
{
    const cf_byte_reader part = take_part(&in->bytes);
    const size_t size = (size_t)(part.end - part.at);
    const bool unchanged =
        size == ids->text_size && size > 0 && memcmp(part.at, ids->text, size) == 0;
    in->bytes.damaged |= size == 0 || part.end[-1] != '\0';
    *count = unchanged ? ids->count : 0;
    for (size_t i = 0; !unchanged && !in->bytes.damaged && i < size; i++)
        *count += part.at[i] == '\0';
    uint32_t *rows = CF_NEW(&in->pool, uint32_t, *count + 1);
    const char *id = (const char *)part.at;
    for (size_t i = 0; rows != NULL && i < *count; i++) {
        rows[i] = unchanged ? (uint32_t)i : cf_names_find(ids, id);
        id += unchanged ? 0 : strlen(id) + 1;
    }
    return rows;
}

static bool take_names(reader *in, const cf_model *model, const double *cost)
{
    const cf_network *network = in->store->network;
    cf_saved_names *names = &in->names;
    names->nodes = take_ids(in, &model->tables[CF_NODES].ids, &names->node_count);
    const uint32_t *rows = take_ids(in, &model->tables[CF_LINKS].ids, &names->link_count);
    names->links = CF_NEW(&in->pool, cf_saved_link, names->link_count + 1);
    for (size_t i = 0; !in->pool.failed && i < names->link_count; i++) {
        const uint32_t link = rows[i];
        names->links[i] = (cf_saved_link){.tail = CF_NONE, .head = CF_NONE};
        if (link != CF_NONE && cost[link] < INFINITY)
            names->links[i] = (cf_saved_link){link,
                                              network->tail[link],
                                              network->head[link],
                                              network->two_way[link] != 0,
                                              network->transit[network->tail[link]] != 0,
                                              network->transit[network->head[link]] != 0};
    }
    return !in->pool.failed;
}

/* A tariff takes the routes of one of its classes; or, if all of those are new, of the first class.
 */
static bool take_classes(reader *in, const cf_model *model)
{
    size_t count = 0;
    const uint32_t *rows =
        in->has_classes ? take_ids(in, &model->tables[CF_CLASSES].ids, &count) : NULL;
    for (size_t i = 0; rows != NULL && i < count; i++) {
        const uint32_t tariff = (uint32_t)cf_take_number(&in->bytes, CF_MAX_CLASSES);
        if (rows[i] != CF_NONE)
            in->saved_tariff[in->store->network->tariffs.of_class[rows[i]]] = tariff;
    }
    return !in->pool.failed;
}

/* Preparing the searches is work for one thread, so it goes first, beside the segments. */
static void read_segments(void *context, size_t task, size_t worker)
{
    reader *in = context;
    if (task == 0)
        in->prepared = cf_store_prepare_searches(in->store);
    for (size_t s = task - 1; task > 0 && s < in->segment_count; s += in->tasks)
        for (uint32_t tariff = 0; tariff < in->store->network->tariffs.count; tariff++)
            if (in->saved_tariff[tariff] == in->segment_tariff[s])
                cf_segment_read(&in->readers[worker], in->segments[s], tariff);
}

static bool take_segments(reader *in)
{
    cf_store *store = in->store;
    in->segment_count = cf_take_number(&in->bytes, (size_t)(in->bytes.end - in->bytes.at));
    in->segment_tariff = CF_NEW(&in->pool, uint32_t, in->segment_count);
    const size_t nodes = store->network->nodes, groups = store->network->tariffs.count * nodes;
    in->segments = CF_NEW(&in->pool, cf_byte_reader, in->segment_count);
    in->readers = CF_NEW(&in->pool, cf_segment_reader, store->workers);
    uint32_t *origin_of = CF_NEW(&in->pool, uint32_t, groups);
    atomic_bool *filled = CF_NEW(&in->pool, atomic_bool, store->origins.count);
    if (in->pool.failed)
        return false;
    for (size_t s = 0; s < in->segment_count; s++) {
        in->segment_tariff[s] =
            in->has_classes ? (uint32_t)cf_take_number(&in->bytes, CF_MAX_CLASSES) : 0;
        in->segments[s] = take_part(&in->bytes);
    }
    in->bytes.damaged |= in->bytes.at != in->bytes.end;
    if (in->bytes.damaged)
        return true;
    memset(origin_of, 0xff, groups * sizeof *origin_of);
    for (uint32_t o = 0; o < store->origins.count; o++)
        origin_of[cf_origin_tariff(store, o) * nodes + store->origins.nodes[o]] = o;
    for (size_t w = 0; w < store->workers; w++)
        in->readers[w] = (cf_segment_reader){.store = store,
                                             .names = &in->names,
                                             .origin_of = origin_of,
                                             .filled = filled,
                                             .workspace = &store->workspaces[w]};
    in->tasks = store->origins.bundle_count;
    cf_parallel_for(store->team, in->tasks + 1, read_segments, in);
    bool failed = false;
    for (size_t w = 0; w < store->workers; w++) {
        in->bytes.damaged |= in->readers[w].bytes.damaged;
        failed |= in->readers[w].pool.failed;
        cf_pool_clear(&in->readers[w].pool);
    }
    return (!failed || CF_NO_MEMORY(in->pool.log)) && in->prepared && cf_store_check(store);
}

static size_t count_missing(const cf_store *store)
{
    size_t missing = 0;
    for (const cf_part *part = store->origins.parts;
         part < store->origins.parts + store->origins.count; part++)
        for (size_t i = 0; i < part->demand_count; i++)
            missing += part->main[i] == 0 && store->origins.load[part->demands[i]] > 0;
    return missing;
}

static bool begins_with(cf_bytes file, const char *magic)
{
    return file.size >= strlen(magic) && memcmp(file.data, magic, strlen(magic)) == 0;
}

bool cf_restart_decode(cf_store *store, const cf_problem *problem, cf_bytes file, cf_place place,
                       size_t *missing)
{
    const cf_model *model = problem->model;
    const double *cost = problem->objective.links.marginal;
    const size_t magic = strlen(CF_RESTART_MAGIC);
    const bool has_classes = begins_with(file, CF_RESTART_MAGIC_2),
               has_bypasses = begins_with(file, CF_RESTART_MAGIC_3);
    if (!has_classes && !has_bypasses && !begins_with(file, CF_RESTART_MAGIC))
        return CF_REJECT(
            model->log, place,
            "this is no restart file that this chainflow can read; solve without --warm-start");
    reader in = {.store = store,
                 .has_classes = has_classes,
                 .pool = {.log = model->log},
                 .bytes = {file.data + magic, file.data + file.size, false}};
    in.has_classes |= has_bypasses && cf_take_number(&in.bytes, 2) == 1;
    in.names.has_bypasses = has_bypasses;
    in.names.bypasses = &problem->bypasses;
    const bool ok =
        take_names(&in, model, cost) && take_classes(&in, model) && take_segments(&in) &&
        (!in.bytes.damaged ||
         CF_REJECT(model->log, place, "the file is damaged; solve without --warm-start"));
    *missing = count_missing(store);
    cf_pool_clear(&in.pool);
    return ok;
}
