/* Demands without ids that repeat a pair, which in a table is often a slip. */
#include "base/group.h"
#include "problem/classes.h"
#include "read/trips/trips.h"

bool cf_note_repeated_pairs(cf_model *model, cf_pool *pool)
{
    const cf_table *demands = &model->tables[CF_DEMANDS];
    const size_t nodes = model->tables[CF_NODES].rows;
    struct seen {
        uint32_t origin;
        cf_class_set classes;
    } *last = CF_NEW(pool, struct seen, nodes); /* by destination */
    uint32_t *classes;
    cf_groups by_origin;
    if (last == NULL || !cf_classify_demands(model, pool, &classes) ||
        !cf_group(pool, demands->from, demands->rows, nodes, &by_origin))
        return false;
    size_t repeats = 0, first = SIZE_MAX;
    for (size_t i = 0; i < demands->rows; i++) {
        const size_t k = by_origin.items[i];
        const cf_class_set class = (cf_class_set)1 << (classes != NULL ? classes[k] : 0);
        struct seen *seen = &last[demands->to[k]];
        if (seen->origin != demands->from[k])
            *seen = (struct seen){demands->from[k], 0};
        if ((seen->classes & class) != 0 && (repeats++ == 0 || k < first))
            first = k;
        seen->classes |= class;
    }
    if (repeats > 0)
        CF_TELL(model->log, cf_table_place(demands, first),
                "%zu row(s), this the first, repeat an earlier row's pair; each is one more demand",
                repeats);
    return true;
}
