#include "method/master_form.h"

#include <string.h>

#include "base/random.h"

/* One demand's pairs. */
typedef struct choice {
    const cf_part *part;
    cf_pair *pairs;
    size_t count;
    double load, main_flow;
} choice;

/* Start with the first part, and the rest zeroed. */
static bool next_choice(const cf_pair_source *source, choice *at)
{
    size_t first = at->pairs != NULL ? (size_t)(at->pairs - at->part->pairs) + at->count : 0;
    for (; at->part < source->parts + source->part_count && first == at->part->pair_count;
         first = 0)
        at->part++;
    if (at->part == source->parts + source->part_count)
        return false;
    at->pairs = at->part->pairs + first;
    for (at->count = 1; first + at->count < at->part->pair_count &&
                        at->pairs[at->count].demand == at->pairs->demand;)
        at->count++;
    at->load = source->load[at->part->demands[at->pairs->demand]];
    at->main_flow = cf_main_flow(at->part, at->pairs->demand, first, at->load);
    return true;
}

static size_t shift_of(choice own, size_t i)
{
    return own.part->offers[own.pairs[i].offer / 2].shift;
}

static double sign_of(choice own, size_t i)
{
    return own.pairs[i].offer % 2 == 0 ? 1 : -1;
}

/* What the form sees of a shift, from side 0 to side 1. */
typedef struct effect {
    uint64_t print; /* of the links that have a row or a curve */
    double cost;
    uint32_t vector; /* its column of the builder plus one, or 0 */
} effect;

typedef struct builder {
    cf_master_form *out;
    effect *effects;
    choice *examples; /* by block */
    size_t blocks, columns;
} builder;

static bool is_seen(const cf_standard_form *form, size_t link)
{
    const cf_coupling *coupling = &form->objective->coupling;
    const cf_sparse_vector rows = cf_sparse_column(&coupling->by_link, link);
    bool has_row = cf_link_is_curved(form->objective, link);
    for (const cf_element *at = rows.begin; at != rows.end; at++)
        has_row |= form->row_of[at->row] != CF_NONE;
    return has_row;
}

static bool find_effects(builder *self)
{
    const cf_standard_form *form = &self->out->form;
    const cf_shifts *shifts = self->out->shifts;
    const size_t links = form->objective->link_count;
    cf_tally *by_link = CF_NEW(form->pool, cf_tally, links + 1);
    self->effects = CF_NEW(form->pool, effect, shifts->count);
    if (form->pool->failed)
        return false;
    for (size_t link = 0; link < links; link++)
        by_link[link] =
            (cf_tally){cf_link_is_curved(form->objective, link) ? 0 : form->link_cost[link],
                       is_seen(form, link) ? cf_fingerprint(link, 0) : 0};
    for (size_t s = 0; s < shifts->count; s++) {
        const uint32_t *link = shifts->shifts[s].links;
        cf_tally sums[2] = {{shifts->fixed != NULL ? shifts->fixed[s] : 0, 0}, {0, 0}};
        for (int side = 0; side < 2; side++)
            for (const uint32_t *end = link + shifts->shifts[s].length[side]; link < end; link++) {
                sums[side].cost += by_link[*link].cost;
                sums[side].print += by_link[*link].print;
            }
        self->effects[s] = (effect){sums[1].print - sums[0].print, sums[1].cost - sums[0].cost, 0};
    }
    cf_pool_release(form->pool, by_link);
    return true;
}

static uint64_t fingerprint(const builder *self, choice own)
{
    uint64_t print = 0;
    for (size_t i = 0; i < own.count; i++) {
        const effect *seen = &self->effects[shift_of(own, i)];
        const double cost = sign_of(own, i) * seen->cost + 0;
        uint64_t bits;
        memcpy(&bits, &cost, sizeof bits);
        print = cf_substream(print + (sign_of(own, i) > 0 ? seen->print : -seen->print), bits);
    }
    return print;
}

static bool find_blocks(builder *self)
{
    typedef struct slot {
        uint64_t print;
        uint32_t block; /* plus one, or 0 */
    } slot;
    const cf_shifts *shifts = self->out->shifts;
    cf_pool *pool = self->out->form.pool;
    size_t mask = 15;
    while (mask < shifts->pair_count + shifts->pair_count / 4)
        mask = 2 * mask + 1;
    slot *slots = CF_NEW(pool, slot, mask + 1);
    uint32_t *block = self->out->block_of = CF_NEW(pool, uint32_t, shifts->pair_count);
    self->examples = CF_NEW(pool, choice, shifts->pair_count);
    if (pool->failed)
        return false;
    for (choice own = {.part = shifts->source.parts}; next_choice(&shifts->source, &own);) {
        const uint64_t print = fingerprint(self, own);
        size_t at = print & mask;
        while (slots[at].block != 0 && slots[at].print != print)
            at = (at + 1) & mask;
        if (slots[at].block == 0) {
            self->examples[self->blocks++] = own;
            self->columns += own.count + 1;
            slots[at] = (slot){print, (uint32_t)self->blocks};
        }
        *block++ = slots[at].block - 1;
    }
    cf_pool_release(pool, slots);
    return true;
}

/* A bypass is one column's alone, so its curve needs no row. */
static void add_bypass(const builder *self, size_t shift, int side, size_t column)
{
    cf_standard_form *form = &self->out->form;
    const cf_link_list links = cf_shift_side(self->out->shifts, shift, side);
    if (links.begin != links.end && *links.begin >= self->out->shifts->source.network->links &&
        cf_link_is_curved(form->objective, *links.begin))
        cf_form_add_curve(form, *links.begin, column);
}

static bool add_vectors(const builder *self)
{
    cf_standard_form *form = &self->out->form;
    for (const choice *own = self->examples; own < self->examples + self->blocks; own++)
        for (size_t i = 0; i < own->count; i++) {
            const size_t shift = shift_of(*own, i);
            if (self->effects[shift].vector != 0)
                continue;
            cf_form_add_links(form, cf_shift_side(self->out->shifts, shift, 1), 1);
            cf_form_add_links(form, cf_shift_side(self->out->shifts, shift, 0), -1);
            if (!cf_sparse_end_column(&form->builder))
                return false;
            self->effects[shift].vector = (uint32_t)form->builder.matrix.columns;
        }
    const cf_coupling *coupling = &form->objective->coupling;
    for (size_t row = coupling->constraints; coupling->capacity != NULL && row < coupling->rows;
         row++)
        if (form->row_of[row] != CF_NONE)
            cf_sparse_add(&form->builder, form->row_of[row], -coupling->capacity[row]);
    return cf_sparse_end_column(&form->builder);
}

static void add_columns(const builder *self, uint32_t *first)
{
    cf_standard_form *form = &self->out->form;
    const cf_sparse *vectors = &form->builder.matrix;
    for (size_t b = 0; b < self->blocks; b++) {
        const choice own = self->examples[b];
        first[b + 1] = first[b] + (uint32_t)own.count + 1;
        add_bypass(self, shift_of(own, 0), sign_of(own, 0) < 0, first[b]);
        for (size_t i = 0, j = first[b] + 1; i < own.count; i++, j++) {
            const effect *seen = &self->effects[shift_of(own, i)];
            form->column[j] =
                (cf_form_column){cf_sparse_column(vectors, seen->vector - 1), sign_of(own, i)};
            form->cost[j] = sign_of(own, i) * seen->cost;
            add_bypass(self, shift_of(own, i), sign_of(own, i) > 0, j);
        }
    }
    const double level = form->objective->coupling.level;
    for (size_t j = self->columns; j < form->own_columns; j++) {
        form->column[j] = (cf_form_column){cf_sparse_column(vectors, vectors->columns - 1), 1};
        form->cost[j] = 1;
        form->unit[j] = level;
        form->lower[j] = -level;
        form->upper[j] = INFINITY;
    }
}

static void add_flows(const cf_master_form *self)
{
    const cf_standard_form *form = &self->form;
    const cf_programme *programme = &form->programme;
    const cf_pair_source *source = &self->shifts->source;
    const uint32_t *block = self->block_of;
    for (choice own = {.part = source->parts}; next_choice(source, &own); block++) {
        double *x = self->x + programme->first[*block];
        programme->total[*block] += own.load;
        x[0] += own.main_flow;
        for (size_t i = 0; i < own.count; i++)
            x[i + 1] += own.pairs[i].flow;
    }
    for (size_t b = 0; b < programme->blocks; b++)
        for (size_t j = programme->first[b]; j < programme->first[b + 1]; j++) {
            form->unit[j] = programme->total[b];
            form->upper[j] = INFINITY;
        }
}

bool cf_master_form_create(cf_master_form *self, cf_objective *objective, const cf_shifts *shifts,
                           const bool *is_live, const double *breaking_price, cf_pool *pool)
{
    *self = (cf_master_form){.shifts = shifts};
    cf_standard_form *form = &self->form;
    builder own = {.out = self};
    bool *is_shared = CF_NEW(pool, bool, objective->link_count + 1),
         *has_row = cf_pool_copy(pool, is_live, objective->coupling.rows, sizeof *is_live);
    if (pool->failed)
        return false;
    const size_t links = shifts->source.network->links;
    for (const cf_shift *shift = shifts->shifts;
         !objective->terms->is_linear && shift < shifts->shifts + shifts->count; shift++)
        for (uint32_t i = 0; i < shift->length[0] + shift->length[1]; i++)
            is_shared[shift->links[i]] = shift->links[i] < links;
    /* A curved link's limit adds no row. */
    for (size_t row = objective->coupling.constraints; row < objective->coupling.rows; row++)
        has_row[row] |= is_shared[objective->coupling.limited_link[row]];
    if (!cf_form_begin(form, objective, (cf_form_plan){shifts->count + 1, is_shared, has_row},
                       pool) ||
        !find_effects(&own) || !find_blocks(&own) || !add_vectors(&own) ||
        !cf_form_allocate(form, own.columns + (objective->coupling.capacity != NULL)))
        return false;
    uint32_t *first = CF_NEW(pool, uint32_t, own.blocks + 1);
    form->programme = (cf_programme){.blocks = own.blocks,
                                     .first = first,
                                     .total = CF_NEW(pool, double, own.blocks),
                                     .plain = true};
    self->x = CF_NEW(pool, double, form->own_columns);
    if (pool->failed)
        return false;
    add_columns(&own, first);
    add_flows(self);
    return cf_form_finish(form, self->x, breaking_price);
}

/* `surplus` is what each of the block's columns has yet to lose, or if negative to gain. What
 * rounding leaves over goes to the column that is to be fullest. */
static void move_flows(choice own, const double *x, double *surplus)
{
    double moved = 0, main_flow = own.main_flow;
    size_t fullest = 0;
    for (size_t j = 0; j <= own.count; j++) {
        double *flow = j == 0 ? &main_flow : &own.pairs[j - 1].flow;
        const double taken = x[j] == 0 ? *flow : cf_clamp(surplus[j], 0, *flow);
        *flow -= taken;
        surplus[j] -= x[j] == 0 ? 0 : taken;
        moved += taken;
        fullest = x[j] > x[fullest] ? j : fullest;
    }
    for (size_t j = 0; j <= own.count; j++) {
        const double given = x[j] == 0 ? 0 : cf_clamp(-surplus[j], 0, moved);
        surplus[j] += given;
        moved -= given;
        if (j > 0)
            own.pairs[j - 1].flow += given;
    }
    if (fullest > 0)
        own.pairs[fullest - 1].flow += moved;
}

void cf_master_form_hand_out(const cf_master_form *self, const double *x, const double *dual,
                             double keep)
{
    const cf_programme *programme = &self->form.programme;
    const cf_pair_source *source = &self->shifts->source;
    const uint32_t *block = self->block_of;
    for (size_t j = 0; j < programme->variables; j++)
        self->x[j] -= x[j];
    for (choice own = {.part = source->parts}; next_choice(source, &own); block++) {
        const size_t main = programme->first[*block];
        const bool is_alone = own.load == programme->total[*block];
        if (!is_alone)
            move_flows(own, x + main, self->x + main);
        for (size_t i = 0, j = main + 1; i < own.count; i++, j++) {
            own.pairs[i].kept = dual[x[j] > x[main] ? main : j] < keep;
            own.pairs[i].flow = is_alone ? x[j] : own.pairs[i].flow;
        }
    }
}
