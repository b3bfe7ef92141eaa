/* segment.csv and segment_tod.csv, which override a link's values along part of its length. */
#include <stdlib.h>

#include "read/gmns/gmns.h"

enum { MOST_SEGMENTS = 200 /* on a link */ };

typedef struct segment {
    cf_override values;
    double start, end; /* from `node`, in short units */
    uint32_t road, node;
    cf_place place;
} segment;

typedef struct segments {
    cf_gmns *gmns;
    CF_MAP(size_t) by_id;
    segment *all;
    size_t count, capacity, changed;
} segments;

static bool read_segment_table(void *context, cf_binder *table)
{
    segments *list = context;
    const size_t id = cf_bind(table, "segment_id", ""), link = cf_bind_key(table, "link_id"),
                 node = cf_bind(table, "ref_node_id", ""),
                 start = cf_bind_numbers(table, "start_lr", ""),
                 end = cf_bind_numbers(table, "end_lr", "");
    const cf_override_columns at = cf_bind_overrides(table);
    while (cf_next_row(table)) {
        segment added = {
            .values = {NAN, NAN, NAN, 0, NAN, false, CF_EVERY_CLASS},
            .start = cf_cell_number(table, start),
            .end = cf_cell_number(table, end),
            .road = cf_road_in_cell(&list->gmns->draft, table, link),
            .node = cf_names_find(&table->model->tables[CF_NODES].ids, cf_cell_id(table, node)),
            .place = table->sheet.row.place};
        (void)cf_read_override(&list->gmns->draft, table, &at, &added.values);
        if (CF_ENTER(table->pool, list->by_id, cf_cell_id(table, id), list->count) == NULL ||
            !CF_APPEND(table->pool, list->all, list->count, list->capacity, added))
            return false;
    }
    return true;
}

/* The link's own values, with those of the segment in their place. */
static cf_override overlay(cf_override link, const cf_override *top)
{
    link.capacity = cf_or_else(top->capacity, link.capacity);
    link.speed = cf_or_else(top->speed, link.speed);
    link.lanes = cf_or_else(top->lanes, isnan(link.lanes) ? NAN : fmax(link.lanes + top->added, 0));
    link.toll = cf_or_else(top->toll, link.toll);
    link.allowed = top->has_uses ? top->allowed : link.allowed;
    return link;
}

static bool read_segment_times(void *context, cf_binder *table)
{
    const segments *list = context;
    cf_draft *draft = &list->gmns->draft;
    const size_t id = cf_bind_key(table, "segment_id");
    const cf_override_columns at = cf_bind_overrides(table);
    for (cf_timed_rows rows = cf_bind_times(&list->gmns->calendar, table);
         cf_next_timed_row(&rows);) {
        const size_t *known = CF_LOOK_UP(list->by_id, cf_sheet_id(&table->sheet, id));
        if (known == NULL)
            return CF_REJECT_ROW(&table->sheet, "segment.csv has no segment '%.60s'",
                                 cf_sheet_id(&table->sheet, id));
        segment *target = &list->all[*known];
        cf_override now = overlay(cf_road_values(&draft->roads[target->road]), &target->values),
                    own = target->values;
        if (cf_read_override(draft, table, &at, &now) && !cf_allow_change(&rows, "a segment"))
            return false;
        (void)cf_read_override(draft, table, &at, &own);
        /* Lanes that are added or dropped outdate the segment's own number. */
        if (own.added != target->values.added && own.lanes == target->values.lanes)
            own.lanes = NAN;
        if (rows.is_throughout)
            target->values = own;
    }
    return true;
}

/* A segment on one road, from and to shares of its length. */
typedef struct stretch {
    double from, to;
    const segment *source;
} stretch;

static int longest_first(const void *a, const void *b)
{
    const stretch *x = a, *y = b;
    const double difference = (y->to - y->from) - (x->to - x->from);
    return difference != 0 ? (difference > 0) - (difference < 0)
                           : (x->source > y->source) - (x->source < y->source);
}

static bool locate(cf_draft *draft, uint32_t road, const segment *source, stretch *out)
{
    const cf_table *links = &draft->model->tables[CF_LINKS];
    const bool is_metric = draft->length_unit == CF_KILOMETRE || draft->length_unit == CF_METRE;
    const int short_unit = draft->short_length.unit != 0 ? draft->short_length.unit
                           : is_metric                   ? CF_METRE
                                                         : CF_FOOT;
    cf_length_unit unit;
    const double length = cf_road_length(draft, road, &unit),
                 whole = length * cf_lengths[unit].metres / cf_lengths[short_unit].metres;
    if (!cf_need_unit(draft, &draft->short_length, NULL))
        return false;
    if (!(whole > 0 && source->start >= 0 && source->end >= 0) ||
        (source->node != links->from[road] && source->node != links->to[road]))
        return CF_REJECT(draft->model->log, source->place,
                         "the segment cannot be placed: it needs start_lr, end_lr, a ref_node_id "
                         "at one end of its link, and the link's length");
    double shares[] = {fmin(source->start, source->end) / whole,
                       fmax(source->start, source->end) / whole};
    /* Positions are rounded, so one that is nearly at an end is there. */
    for (size_t i = 0; i < 2; i++)
        shares[i] = shares[i] > 0.999 ? 1 : shares[i] < 0.001 ? 0 : shares[i];
    *out = source->node == links->from[road] ? (stretch){shares[0], shares[1], source}
                                             : (stretch){1 - shares[1], 1 - shares[0], source};
    return true;
}

/* The link takes the time of all its pieces, the capacity of the narrowest, and the uses that all
 * of them admit. Within one another, the shorter segment prevails. */
static bool apply_stretches(segments *list, cf_road *road, stretch *all, size_t count)
{
    cf_draft *draft = &list->gmns->draft;
    const cf_override link = cf_road_values(road);
    cf_override narrowest = link;
    cf_class_set allowed = CF_EVERY_CLASS;
    double toll = link.toll;
    qsort(all, count, sizeof *all, longest_first);
    double from = 0;
    while (from < 1) {
        double to = 1;
        cf_override piece = link;
        for (const stretch *at = all; at < all + count; at++) {
            to = fmin(to, at->from > from ? at->from : at->to > from ? at->to : 1);
            if (at->from <= from && from < at->to)
                piece = overlay(piece, &at->source->values);
        }
        if (!isnan(piece.speed) && piece.speed != link.speed) {
            road->paced = road->paced == from ? to : road->paced + (to - from);
            road->pace += (to - from) / piece.speed;
        }
        if (from == 0 || cf_override_capacity(&piece) < cf_override_capacity(&narrowest) ||
            (isnan(narrowest.capacity) && !isnan(piece.capacity)))
            narrowest = piece;
        if (piece.toll != link.toll && toll != link.toll && piece.toll != toll)
            return CF_REJECT(
                draft->model->log, all->source->place,
                "the link's segments have different tolls; give the link their sum instead");
        toll = piece.toll != link.toll ? piece.toll : toll;
        allowed &= piece.allowed;
        from = to;
    }
    list->changed += road->paced > 0 || allowed != link.allowed || toll != link.toll ||
                     cf_override_capacity(&narrowest) != cf_override_capacity(&link);
    narrowest.allowed = allowed;
    narrowest.toll = toll;
    return cf_override_road(draft, road, &narrowest, all->source->place);
}

/* A turn pocket only adds lanes, and so need not even be placed. */
static bool could_change(const cf_road *road, const segment *at)
{
    const cf_override link = cf_road_values(road), piece = overlay(link, &at->values);
    return (!isnan(piece.speed) && piece.speed != link.speed) || piece.toll != link.toll ||
           piece.allowed != link.allowed ||
           cf_override_capacity(&piece) < cf_override_capacity(&link) ||
           isnan(piece.capacity) != isnan(link.capacity) ||
           (cf_override_capacity(&piece) > cf_override_capacity(&link) &&
            fmin(at->start, at->end) == 0 && road->values[CF_ROAD_LENGTH] > 0);
}

static bool apply_to_road(segments *list, const cf_groups *by_road, uint32_t first, uint32_t road)
{
    cf_gmns *gmns = list->gmns;
    stretch all[MOST_SEGMENTS];
    const uint32_t *own = by_road->items + by_road->first[first];
    const size_t count = by_road->first[first + 1] - by_road->first[first];
    bool matters = false;
    for (size_t i = 0; i < count; i++)
        matters |= could_change(&gmns->draft.roads[road], &list->all[own[i]]);
    if (!matters)
        return true;
    if (count > MOST_SEGMENTS)
        return CF_REJECT(gmns->model->log, list->all[*own].place,
                         "a link may have at most %d segments", MOST_SEGMENTS);
    for (size_t i = 0; i < count; i++)
        if (!locate(&gmns->draft, road, &list->all[own[i]], &all[i]))
            return false;
    return apply_stretches(list, &gmns->draft.roads[road], all, count);
}

bool cf_gmns_read_segments(cf_gmns *gmns)
{
    segments list = {.gmns = gmns};
    cf_groups by_road;
    if (!cf_folder_read(&gmns->folder, "segment.csv", "link_id", read_segment_table, &list) ||
        !cf_folder_read(&gmns->folder, "segment_tod.csv", "segment_id", read_segment_times, &list))
        return false;
    if (list.count == 0)
        return true;
    uint32_t *roads = CF_NEW(gmns->pool, uint32_t, list.count);
    for (size_t i = 0; roads != NULL && i < list.count; i++)
        roads[i] = list.all[i].road;
    if (roads == NULL || !cf_group(gmns->pool, roads, list.count, gmns->draft.road_count, &by_road))
        return false;
    gmns->folder.in_hand = "segment.csv";
    for (uint32_t first = 0; first < gmns->draft.road_count; first++)
        for (uint32_t road = by_road.first[first] < by_road.first[first + 1] ? first : CF_NONE;
             road != CF_NONE; road = gmns->draft.roads[road].next_with_id)
            if (!apply_to_road(&list, &by_road, first, road))
                return false;

    gmns->folder.in_hand = NULL;
    if (list.changed > 0)
        CF_TELL(gmns->model->log, ((cf_place){list.all->place.file, 0}),
                "segments change %zu link(s): each takes the time of all its parts, the capacity "
                "of the narrowest, and the uses that all admit",
                list.changed);
    return true;
}
