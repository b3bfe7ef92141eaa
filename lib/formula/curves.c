#include "formula/curves.h"

#include "base/arithmetic.h"

/* A stretch is sampled at its ends, its middle and the nodes of each half, in rising order, and
 * then at the nodes of the whole. */
enum {
    NODES = 8,
    MIDDLE = NODES + 1,
    END = 2 * NODES + 2,
    SAMPLES = END + 1 + NODES,
    MOST_SAMPLINGS = 2000
};

/* The Gauss-Legendre rule on [-1, 1]. */
static const double NODE[NODES] = {-0.9602898564975363, -0.7966664774136267, -0.5255324099163290,
                                   -0.1834346424956498, 0.1834346424956498,  0.5255324099163290,
                                   0.7966664774136267,  0.9602898564975363},
                    WEIGHT[NODES] = {0.1012285362903763, 0.2223810344533745, 0.3137066458778873,
                                     0.3626837833783620, 0.3626837833783620, 0.3137066458778873,
                                     0.2223810344533745, 0.1012285362903763};

/* The halves of a stretch become panels once their integrals agree this well with the whole's. On a
 * smooth curve they are then some 60,000 times better than that. */
#define AGREEMENT 1e-12

/* No interval is cut below this share of the flow. */
#define RESOLUTION 1e-14

/* It ends where the next of its row starts. */
typedef struct cf_panel {
    double start, area; /* the integral up to its start */
    uint32_t before;
} panel;

/* A row's survey, from left to right. The last panel is always empty, and starts at the reach. */
typedef struct surveyor {
    cf_curves *curves;
    cf_machine *machine;
    uint32_t row;
    double preload, scale; /* the scale is the highest flow of this survey, with the preload */
    double typical_area;
    size_t samplings;
} surveyor;

typedef struct point {
    double flow, time, slope; /* the flow has the preload */
} point;

static void place_nodes(double *flow, double low, double high)
{
    const double half = (high - low) / 2, middle = low + half;
    for (size_t i = 0; i < NODES; i++)
        flow[i] = middle + half * NODE[i];
}

static double apply_rule(const double *time, double width)
{
    double sum = 0;
    for (size_t i = 0; i < NODES; i++)
        sum += WEIGHT[i] * time[i];
    return sum * width / 2;
}

static double area_so_far(const surveyor *self)
{
    return self->curves->panels[self->curves->last_panel[self->row]].area;
}

static bool add_panel(cf_curves *curves, uint32_t row, double start, double area)
{
    if (!CF_GROW(curves->pool, curves->panels, curves->panel_capacity, curves->panel_count + 1))
        return false;
    curves->panels[curves->panel_count] = (panel){start, area, curves->last_panel[row]};
    curves->last_panel[row] = (uint32_t)curves->panel_count++;
    return true;
}

/* Closes the last panel at `end`. */
static bool advance(const surveyor *self, double end, double area)
{
    return self->curves->is_system ||
           add_panel(self->curves, self->row, end, area_so_far(self) + area);
}

static point point_at(const surveyor *self, size_t lane)
{
    const cf_machine *machine = self->machine;
    return (point){machine->flow[lane], machine->result->value[lane], machine->result->slope[lane]};
}

static bool fail(const surveyor *self, cf_flaw flaw, point at)
{
    self->curves->fault = (cf_finding){flaw, self->row, at.flow};
    return false;
}

static double rounding_of(double time)
{
    return CF_TIME_SHARE * time + CF_TIME_FLOOR;
}

static double marginal_at(const surveyor *self, point at)
{
    return at.time + (at.flow > self->preload ? (at.flow - self->preload) * at.slope : 0);
}

static bool check_next(const surveyor *self, point before, point next)
{
    const cf_flaw flaw = cf_flaw_at(next.time, next.slope, self->scale);
    if (flaw != CF_NO_FLAW)
        return fail(self, flaw, next);
    if (next.time < before.time - rounding_of(before.time))
        return fail(self, CF_FLAW_FALLING, before);
    if (self->curves->is_system &&
        marginal_at(self, next) < (1 - CF_TIME_SHARE) * marginal_at(self, before) - CF_TIME_FLOOR)
        self->curves->is_convex = false;
    return true;
}

static void note(const surveyor *self, cf_finding *first, cf_flaw flaw, point at)
{
    if (first->flaw == CF_NO_FLAW)
        *first = (cf_finding){flaw, self->row, at.flow};
}

/* One that a run comes upon is too late for the solver. One at no flow is no corner at all. */
static bool add_corner(const surveyor *self, point left, point right, double rise)
{
    cf_curves *curves = self->curves;
    cf_corners *corners = &curves->corners;
    const double width = right.flow - left.flow, low = left.flow - self->preload - width,
                 high = right.flow - self->preload + width;
    if (!curves->is_listed && rise < INFINITY)
        return CF_APPEND(
            curves->pool, corners->slivers, corners->count, corners->capacity,
            ((cf_sliver){self->row, low, high, low > 0 ? low : high, low > 0 ? rise : 0}));
    note(self, curves->is_system ? &curves->corner : &curves->jump,
         curves->is_system ? CF_FLAW_CORNER : CF_FLAW_JUMP, left);
    return true;
}

/* Steps over the sliver in which a branch changes. */
static bool cross(const surveyor *self, point left, point right)
{
    cf_curves *curves = self->curves;
    const double width = right.flow - left.flow;
    if (!check_next(self, left, left) || !check_next(self, left, right))
        return false;
    const bool jumps = right.time - left.time >
                       rounding_of(right.time) + 16 * width * cf_max(left.slope, right.slope);
    const double rise = curves->is_system ? marginal_at(self, right) - marginal_at(self, left)
                                          : right.time - left.time;
    if (jumps && curves->is_system) {
        note(self, &curves->jump, CF_FLAW_JUMP, left);
        curves->is_convex = false;
    } else if ((curves->is_system ? rise > 1e-6 * marginal_at(self, left) : jumps) &&
               !add_corner(self, left, right, rise)) {
        return false;
    }
    return advance(self, right.flow - self->preload, width * left.time);
}

/* Draws two points together round the first change from `branches`, which the left one takes. */
static void find_change(const surveyor *self, uint64_t branches, point *left, point *right)
{
    enum { CUTS = 3 };
    cf_machine *machine = self->machine;
    while (right->flow - left->flow > RESOLUTION * self->scale) {
        for (size_t i = 0; i < CUTS; i++)
            machine->flow[i] =
                left->flow + (right->flow - left->flow) * (double)(i + 1) / (CUTS + 1);
        cf_machine_run(machine, CUTS, CF_SLOPES);
        size_t same = 0;
        while (same < CUTS && cf_machine_branches(machine, same) == branches)
            *left = point_at(self, same++);
        if (same < CUTS)
            *right = point_at(self, same);
    }
}

/* The lane after which a branch first changes, or END. */
static size_t lane_of_change(const cf_machine *machine)
{
    if (!machine->has_branches)
        return END;
    const uint64_t branches = cf_machine_branches(machine, 0);
    size_t lane = 0;
    while (lane < END && cf_machine_branches(machine, lane + 1) == branches)
        lane++;
    return lane;
}

static void sample(const surveyor *self, double low, double middle, double high)
{
    double *flow = self->machine->flow;
    flow[0] = low;
    flow[MIDDLE] = middle;
    flow[END] = high;
    place_nodes(flow + 1, low, middle);
    place_nodes(flow + MIDDLE + 1, middle, high);
    place_nodes(flow + END + 1, low, high);
    cf_machine_run(self->machine, self->curves->is_system ? END + 1 : SAMPLES, CF_SLOPES);
}

/* These flows have the preload. */
static bool survey(surveyor *self, double low, double high)
{
    if (!(low < high))
        return true;
    const double middle = low + (high - low) / 2, *time = self->machine->result->value;
    sample(self, low, middle, high);
    if (++self->samplings > MOST_SAMPLINGS)
        return fail(self, CF_FLAW_IRREGULAR, point_at(self, 0));
    const size_t change = lane_of_change(self->machine);
    for (size_t lane = 0; lane <= change; lane++)
        if (!check_next(self, point_at(self, lane - (lane > 0)), point_at(self, lane)))
            return false;
    if (change < END) {
        point left = point_at(self, change), right = point_at(self, change + 1);
        find_change(self, cf_machine_branches(self->machine, 0), &left, &right);
        return survey(self, low, left.flow) && cross(self, left, right) &&
               survey(self, right.flow, high);
    }
    if (self->curves->is_system)
        return true;
    const double first = apply_rule(time + 1, middle - low),
                 second = apply_rule(time + MIDDLE + 1, high - middle),
                 error = fabs(first + second - apply_rule(time + END + 1, high - low));
    if (self->typical_area == 0)
        self->typical_area = first / 16;
    if (error <= AGREEMENT * (area_so_far(self) + first + self->typical_area) +
                     1e-3 * CF_TIME_FLOOR * (high - low) ||
        high - low <= RESOLUTION * self->scale)
        return advance(self, middle - self->preload, first) &&
               advance(self, high - self->preload, second);
    return survey(self, low, middle) && survey(self, middle, high);
}

/* A survey that fails leaves no panels. */
static bool extend(cf_curves *curves, uint32_t row, double reach)
{
    const double preload = curves->preload[row];
    const size_t panels = curves->panel_count, corners = curves->corners.count;
    const uint32_t last = curves->last_panel[row];
    surveyor self = {curves, curves->machine, row, preload, preload + reach, 0, 0};
    for (size_t lane = 0; lane < SAMPLES; lane++)
        curves->machine->row[lane] = row;
    if (survey(&self, preload + curves->reach[row], preload + reach)) {
        curves->reach[row] = reach;
        return true;
    }
    curves->panel_count = panels;
    curves->corners.count = corners;
    curves->last_panel[row] = last;
    return false;
}

bool cf_curves_survey(cf_curves *curves, uint32_t row, double first, double flow)
{
    while (curves->reach[row] < flow) {
        const double next = cf_max(2 * curves->reach[row], first);
        if (!extend(curves, row, next))
            return next > flow && !curves->pool->failed && extend(curves, row, flow);
    }
    return true;
}

bool cf_curves_create(cf_curves *curves, cf_pool *pool, cf_machine *machine, const double *preload,
                      size_t rows, bool is_system)
{
    *curves = (cf_curves){.machine = machine,
                          .pool = pool,
                          .preload = preload,
                          .reach = CF_NEW(pool, double, rows),
                          .last_panel = CF_NEW(pool, uint32_t, rows),
                          .is_system = is_system,
                          .is_convex = true};
    /* Every row begins with this one. */
    return !pool->failed && add_panel(curves, 0, 0, 0);
}

void cf_curves_integrate(const cf_curves *curves, size_t count, const uint32_t *rows,
                         const double *flow, double *integral)
{
    enum { AT_ONCE = CF_LANES / NODES };
    cf_machine *machine = curves->machine;
    size_t waiting[AT_ONCE], filled = 0;
    double width[AT_ONCE];
    for (size_t i = 0; i < count; i++) {
        integral[i] = 0;
        if (flow[i] > 0) {
            const panel *last = &curves->panels[curves->last_panel[rows[i]]];
            while (last->start >= flow[i])
                last = &curves->panels[last->before];
            const double preload = curves->preload[rows[i]];
            place_nodes(machine->flow + filled * NODES, preload + last->start, preload + flow[i]);
            for (size_t node = 0; node < NODES; node++)
                machine->row[filled * NODES + node] = rows[i];
            integral[i] = last->area;
            width[filled] = flow[i] - last->start;
            waiting[filled++] = i;
        }
        if (filled < AT_ONCE && i + 1 < count)
            continue;
        cf_machine_run(machine, filled * NODES, CF_VALUES);
        for (size_t k = 0; k < filled; k++)
            integral[waiting[k]] += apply_rule(machine->result->value + k * NODES, width[k]);
        filled = 0;
    }
}
