#include "formula/machine.h"

#include <string.h>

#include "formula/jet.h"

/* Lanes are worked on in whole batches; what the spare ones hold is never read. */
enum { BATCH = 4 };

/* Shorter ways with an operand that does not vary. They follow the values of cf_operation. */
enum { SCALE = CF_OP_IF + 1, SHRINK, RAISE };

typedef struct cf_instruction {
    int code;
    cf_lanes *out;
    const cf_lanes *a, *b, *c;
} instruction;

typedef struct cf_constant {
    double *lanes, *by_row;
} constant;

CF_INLINE cf_jet load(const cf_lanes *lanes, size_t i, cf_order order)
{
    return (cf_jet){lanes->value[i], order >= CF_SLOPES ? lanes->slope[i] : 0,
                    order >= CF_BENDS ? lanes->bend[i] : 0};
}

CF_INLINE void store(cf_lanes *lanes, size_t i, cf_order order, cf_jet jet)
{
    lanes->value[i] = jet.value;
    if (order >= CF_SLOPES)
        lanes->slope[i] = jet.slope;
    if (order >= CF_BENDS)
        lanes->bend[i] = jet.bend;
}

CF_INLINE cf_jet apply(int code, cf_jet a, cf_jet b, cf_jet c)
{
    if (code == SCALE)
        return (cf_jet){cf_times(a.value, b.value), cf_times(a.slope, b.value),
                        cf_times(a.bend, b.value)};
    if (code == SHRINK)
        return (cf_jet){a.value / b.value, a.slope / b.value, a.bend / b.value};
    return cf_jet_apply((cf_operation)code, a, b, c);
}

CF_INLINE void run_lanes(int code, cf_order order, size_t begin, size_t count,
                         cf_lanes *restrict out, const cf_lanes *a, const cf_lanes *b,
                         const cf_lanes *c)
{
    for (size_t i = 0; i < count; i++)
        store(out, begin + i, order,
              apply(code, load(a, begin + i, order), load(b, begin + i, order),
                    load(c, begin + i, order)));
}

/* The same whole power of a batch of lanes. */
CF_INLINE void raise_batch(cf_order order, size_t begin, cf_lanes *restrict out, const cf_lanes *a,
                           double exponent)
{
    double lower[BATCH];
    for (size_t i = 0; i < BATCH; i++)
        lower[i] = 1;
    for (int power = 2; power < (int)exponent; power++)
        for (size_t i = 0; i < BATCH; i++)
            lower[i] *= a->value[begin + i];
    for (size_t i = 0; i < BATCH; i++)
        store(out, begin + i, order, cf_jet_raise(load(a, begin + i, order), exponent, lower[i]));
}

CF_INLINE void run_code(int code, cf_order order, size_t count, instruction at)
{
    if (code == CF_OP_POWER || code == CF_OP_EXP || code == CF_OP_LOG) {
        run_lanes(code, order, 0, count, at.out, at.a, at.b, at.c);
        return;
    }
    for (size_t begin = 0; begin < count; begin += BATCH)
        if (code == RAISE)
            raise_batch(order, begin, at.out, at.a, at.b->value[0]);
        else
            run_lanes(code, order, begin, BATCH, at.out, at.a, at.b, at.c);
}

/* Each case becomes a loop of its own. */
#define RUN(code)                                                                                  \
    case code:                                                                                     \
        run_code(code, order, count, *at);                                                         \
        break

CF_INLINE void run_order(const instruction *at, const instruction *end, size_t count,
                         cf_order order)
{
    for (; at < end; at++)
        switch (at->code) {
            RUN(CF_OP_ADD);
            RUN(CF_OP_SUBTRACT);
            RUN(CF_OP_MULTIPLY);
            RUN(CF_OP_DIVIDE);
            RUN(CF_OP_POWER);
            RUN(CF_OP_EXP);
            RUN(CF_OP_LOG);
            RUN(CF_OP_SQRT);
            RUN(CF_OP_MIN);
            RUN(CF_OP_MAX);
            RUN(CF_OP_LESS);
            RUN(CF_OP_AT_MOST);
            RUN(CF_OP_EQUAL);
            RUN(CF_OP_IF);
            RUN(SCALE);
            RUN(SHRINK);
            RUN(RAISE);
        default:
            break;
        }
}

CF_VECTORISED static void run(const instruction *first, const instruction *end, size_t count,
                              cf_order order)
{
    if (order == CF_VALUES)
        run_order(first, end, count, CF_VALUES);
    else if (order == CF_SLOPES)
        run_order(first, end, count, CF_SLOPES);
    else
        run_order(first, end, count, CF_BENDS);
}

void cf_machine_run(cf_machine *machine, size_t count, cf_order order)
{
    for (size_t c = 0; c < machine->constant_count; c++) {
        const constant own = machine->constants[c];
        for (size_t i = 0; i < count; i++)
            own.lanes[i] = own.by_row[machine->row[i]];
    }
    run(machine->instructions, machine->instructions + machine->instruction_count, count, order);
}

uint64_t cf_machine_branches(const cf_machine *machine, size_t lane)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < machine->instruction_count; i++) {
        const instruction *at = &machine->instructions[i];
        if (at->code >= CF_OP_MIN && at->code <= CF_OP_IF)
            hash = 3 * hash + cf_branch_of((cf_operation)at->code, load(at->a, lane, CF_SLOPES),
                                           load(at->b, lane, CF_SLOPES));
    }
    return hash;
}

typedef struct builder {
    const cf_formula *formula;
    cf_lanes *lanes;  /* by step */
    double **by_row;  /* likewise, for a constant that a varying step or the result needs */
    bool *is_uniform; /* likewise: it is the same for all rows */
} builder;

static instruction instruction_of(const builder *self, size_t index)
{
    const cf_step *step = &self->formula->steps[index];
    cf_lanes *lanes = self->lanes;
    return (instruction){(int)step->operation, &lanes[index], &lanes[step->operand[0]],
                         &lanes[step->operand[1]], &lanes[step->operand[2]]};
}

static bool want_constant(const builder *self, cf_pool *pool, size_t index, size_t rows)
{
    if (!self->formula->steps[index].varies && self->by_row[index] == NULL)
        self->by_row[index] = CF_NEW(pool, double, rows);
    return !pool->failed;
}

static void work_out_constants(const builder *self, const double *const *inputs, size_t first,
                               size_t count)
{
    for (size_t index = 0; index < self->formula->count; index++) {
        const cf_step *step = &self->formula->steps[index];
        const instruction own = instruction_of(self, index);
        if (step->operation == CF_OP_NAME)
            memcpy(own.out->value, inputs[(size_t)step->number] + first, count * sizeof(double));
        else if (step->operation == CF_OP_NUMBER)
            for (size_t i = 0; i < count; i++)
                own.out->value[i] = step->number;
        else if (!step->varies)
            run(&own, &own + 1, count, CF_VALUES);
        if (self->by_row[index] != NULL)
            memcpy(self->by_row[index] + first, own.out->value, count * sizeof(double));
    }
}

/* A constant that is the same for all rows stays in its lanes. */
static void place_constant(const builder *self, cf_machine *machine, cf_pool *pool, size_t index,
                           size_t rows)
{
    double *by_row = self->by_row[index], *lanes = self->lanes[index].value;
    size_t same = 1;
    while (same < rows && by_row[same] == by_row[0])
        same++;
    for (size_t i = 0; i < CF_LANES; i++)
        lanes[i] = by_row[0];
    self->is_uniform[index] = same == rows;
    if (self->is_uniform[index])
        cf_pool_release(pool, by_row);
    else
        machine->constants[machine->constant_count++] = (constant){lanes, by_row};
}

static instruction shortened(const builder *self, size_t index)
{
    const cf_step *steps = self->formula->steps;
    const uint32_t *operand = steps[index].operand;
    instruction own = instruction_of(self, index);
    if (own.code == CF_OP_MULTIPLY && !steps[operand[0]].varies)
        return (instruction){SCALE, own.out, own.b, own.a, own.c};
    if (own.code == CF_OP_MULTIPLY && !steps[operand[1]].varies)
        own.code = SCALE;
    else if (own.code == CF_OP_DIVIDE && !steps[operand[1]].varies)
        own.code = SHRINK;
    else if (own.code == CF_OP_POWER && self->is_uniform[operand[1]] &&
             cf_is_whole_power(own.b->value[0]))
        own.code = RAISE;
    return own;
}

bool cf_machine_create(cf_machine *machine, cf_pool *pool, const cf_formula *formula,
                       const double *const *inputs, size_t rows)
{
    const size_t count = formula->count;
    const builder self = {formula, CF_NEW(pool, cf_lanes, count), CF_NEW(pool, double *, count),
                          CF_NEW(pool, bool, count)};
    *machine = (cf_machine){.instructions = CF_NEW(pool, instruction, count),
                            .constants = CF_NEW(pool, constant, count)};
    if (pool->failed || !want_constant(&self, pool, formula->result, rows))
        return false;
    for (const cf_step *step = formula->steps; step < formula->steps + count; step++)
        for (size_t i = 0; step->varies && i < CF_COUNT(step->operand); i++)
            if (!want_constant(&self, pool, step->operand[i], rows))
                return false;
    for (size_t first = 0; first < rows; first += CF_LANES)
        work_out_constants(&self, inputs, first, rows - first < CF_LANES ? rows - first : CF_LANES);
    for (size_t index = 1; index < count; index++) {
        const cf_step *step = &formula->steps[index];
        if (self.by_row[index] != NULL)
            place_constant(&self, machine, pool, index, rows);
        if (step->varies)
            machine->instructions[machine->instruction_count++] = shortened(&self, index);
        machine->has_branches |= step->varies && step->operation >= CF_OP_MIN;
    }
    for (size_t i = 0; i < CF_LANES; i++)
        self.lanes[0].slope[i] = 1;
    machine->flow = self.lanes[0].value;
    machine->result = &self.lanes[formula->result];
    return true;
}
