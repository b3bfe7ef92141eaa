#include "formula/shape.h"

#include <string.h>

/* A search by halves for one place takes some 130 stretches. */
enum { MOST_STRETCHES = 4000 };

/* Differences below this share are put down to rounding. */
#define ROUNDING 1e-9

/* No variable goes further, since a run ends before. */
#define FARTHEST 1e100

typedef struct surveyor {
    cf_shape *shape;
    uint32_t row;
    cf_bounds range;
    size_t stretches;
    bool has_entered, has_left; /* the domain, which must be of one piece */
} surveyor;

static void doubt(const surveyor *self)
{
    if (!self->shape->is_in_doubt)
        self->shape->doubted_row = self->row;
    self->shape->is_in_doubt = true;
}

static void work_out(const cf_shape *shape, size_t i)
{
    const cf_step *step = &shape->formula->steps[i];
    cf_jet *jets = shape->jets;
    jets[i] = cf_jet_apply(step->operation, jets[step->operand[0]], jets[step->operand[1]],
                           jets[step->operand[2]]);
}

static cf_jet jet_at(const cf_shape *shape, double x)
{
    shape->jets[0] = (cf_jet){x, 1, 0};
    for (size_t i = 1; i < shape->formula->count; i++)
        if (shape->formula->steps[i].varies)
            work_out(shape, i);
    return shape->jets[shape->formula->result];
}

/* Steps over a sliver. At an end of the range there is no corner, and the inner side stands for it.
 */
static bool cross(const surveyor *self, cf_bounds sliver)
{
    cf_shape *shape = self->shape;
    const bool is_first = sliver.low <= self->range.low, is_last = sliver.high >= self->range.high;
    const cf_jet left = jet_at(shape, sliver.low), right = jet_at(shape, sliver.high);
    if (!isfinite(left.value) || !isfinite(right.value))
        return true;
    const double width = sliver.high - sliver.low,
                 steepest = cf_max(fabs(left.slope), fabs(right.slope)),
                 rise = is_first || is_last ? 0 : right.slope - left.slope,
                 smooth =
                     ROUNDING * steepest + 16 * width * cf_max(fabs(left.bend), fabs(right.bend));
    if (!(fabs(right.value - left.value) <= ROUNDING * fabs(left.value) + 16 * width * steepest) ||
        shape->sign * rise < -ROUNDING * steepest) {
        const bool is_smooth = fabs(rise) <= smooth && smooth < steepest / 2 &&
                               fabs(right.value - left.value) <= 2 * width * steepest;
        shape->has_jumps |= !is_smooth;
        if (!is_smooth)
            doubt(self);
        return true;
    }
    const cf_sliver own = {self->row, sliver.low, sliver.high, is_first ? sliver.high : sliver.low,
                           shape->sign * rise > smooth ? rise : 0};
    cf_corners *corners = shape->corners;
    return (own.rise == 0 && !is_first && !is_last) ||
           CF_APPEND(shape->pool, corners->slivers, corners->count, corners->capacity, own);
}

/* The number that has as many doubles on each side. */
static double middle_of(cf_bounds x)
{
    const double ends[] = {fabs(x.low), fabs(x.high)};
    uint64_t bits[2];
    double middle;
    if (x.low < 0 && x.high > 0)
        return 0;
    memcpy(bits, ends, sizeof bits);
    bits[0] = bits[0] / 2 + bits[1] / 2;
    memcpy(&middle, bits, sizeof middle);
    return x.low < 0 ? -middle : middle;
}

/* Whether the stretch needs no cut. Once there is doubt, only corners are looked for. */
static bool settles(surveyor *self)
{
    const cf_shape *shape = self->shape;
    const cf_enclosure *result = &shape->enclosures[shape->formula->result];
    const cf_bounds bend = cf_interval_scaled(result->bend, shape->sign);
    if (result->is_void || (result->form == CF_LINE && isinf(result->intercept))) {
        self->has_left = self->has_entered;
        return true;
    }
    if (self->has_left || bend.high < 0)
        doubt(self);
    self->has_entered = true;
    return bend.low >= 0 || shape->is_in_doubt;
}

static bool survey(surveyor *self, cf_bounds x)
{
    if (!(x.low < x.high))
        return true;
    if (++self->stretches > MOST_STRETCHES) {
        doubt(self);
        return true;
    }
    cf_doubt cut = cf_enclose(self->shape->formula, x, self->shape->enclosures);
    if (!cut.exists && settles(self))
        return true;
    if (!cut.is_root || !isfinite(cut.at + cut.width)) {
        cut.at = middle_of(x);
        cut.width = cf_sliver_width(cut.at);
    }
    cut.at = cf_clamp(cut.at, x.low, x.high);
    const cf_bounds sliver = {cf_max(cut.at - cut.width, x.low),
                              cf_min(cut.at + cut.width, x.high)};
    return survey(self, (cf_bounds){x.low, sliver.low}) && cross(self, sliver) &&
           survey(self, (cf_bounds){sliver.high, x.high});
}

bool cf_survey_shape(cf_shape *shape, uint32_t row, cf_bounds range)
{
    const cf_formula *formula = shape->formula;
    if (shape->jets == NULL) {
        shape->jets = CF_NEW(shape->pool, cf_jet, formula->count);
        shape->enclosures = CF_NEW(shape->pool, cf_enclosure, formula->count);
    }
    if (shape->pool->failed)
        return false;
    for (size_t i = 1; i < formula->count; i++) {
        const cf_step *step = &formula->steps[i];
        if (step->varies)
            continue;
        if (step->operation == CF_OP_NAME)
            shape->jets[i].value = shape->inputs[(size_t)step->number][row];
        else if (step->operation == CF_OP_NUMBER)
            shape->jets[i].value = step->number;
        else
            work_out(shape, i);
        shape->jets[i].slope = shape->jets[i].bend = 0;
        shape->enclosures[i] = cf_constant_enclosure(shape->jets[i].value);
    }
    range = (cf_bounds){cf_max(range.low, -FARTHEST), cf_min(range.high, FARTHEST)};
    return survey(&(surveyor){.shape = shape, .row = row, .range = range}, range);
}
