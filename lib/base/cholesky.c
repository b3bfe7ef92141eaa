#include "base/cholesky.h"

#include <math.h>
#include <string.h>

#include "base/parallel.h"

/* The columns of this many panels are finished in one pass over the rows below them. */
enum { BAND = 8, HALF = CF_PANEL / 2, FEW_PANELS = 16 };

typedef double quad
    __attribute__((vector_size(HALF * sizeof(double)), aligned(sizeof(double)), may_alias));

typedef double octet
    __attribute__((vector_size(CF_PANEL * sizeof(double)), aligned(sizeof(double)), may_alias));

static size_t entry_count(size_t panels)
{
    return panels * (panels + 1) / 2 * CF_PANEL * CF_PANEL;
}

bool cf_cholesky_create(cf_cholesky *matrix, size_t size, cf_pool *pool)
{
    enum { CACHE_LINE = 64 };
    const size_t panels = (size + CF_PANEL - 1) / CF_PANEL;
    double *room = CF_NEW(pool, double, entry_count(panels) + CF_PANEL);
    *matrix = (cf_cholesky){size, panels, NULL, CF_NEW(pool, double, panels *CF_PANEL)};
    if (pool->failed)
        return false;
    matrix->entries = room + (CACHE_LINE - (uintptr_t)room % CACHE_LINE) / sizeof *room;
    return true;
}

void cf_cholesky_clear(const cf_cholesky *matrix)
{
    memset(matrix->entries, 0, entry_count(matrix->panels) * sizeof(double));
}

/* Takes from a tile the product of two panels' first `depth` columns. */
CF_INLINE void update_tile(double *tile, const double *left, const double *right, size_t depth)
{
    for (size_t first = 0; first < CF_PANEL; first += HALF) {
        quad sums[HALF][2] = {{{0}}};
        for (size_t k = 0; k < depth; k++) {
            const quad *rows = (const quad *)(left + k * CF_PANEL);
            for (size_t c = 0; c < HALF; c++) {
                sums[c][0] += rows[0] * right[k * CF_PANEL + first + c];
                sums[c][1] += rows[1] * right[k * CF_PANEL + first + c];
            }
        }
        for (size_t c = 0; c < HALF; c++)
            for (size_t half = 0; half < 2; half++)
                ((quad *)(tile + (first + c) * CF_PANEL))[half] -= sums[c][half];
    }
}

/* The same sums in the same order, for registers that hold a whole column of a tile. */
CF_INLINE void update_wide_tile(double *tile, const double *left, const double *right, size_t depth)
{
    octet sums[CF_PANEL] = {{0}};
    for (size_t k = 0; k < depth; k++) {
        const octet rows = *(const octet *)(left + k * CF_PANEL);
#pragma GCC unroll 8
        for (size_t c = 0; c < CF_PANEL; c++)
            sums[c] += rows * right[k * CF_PANEL + c];
    }
    for (size_t c = 0; c < CF_PANEL; c++)
        *(octet *)(tile + c * CF_PANEL) -= sums[c];
}

/* Finishes panel i in the columns of the panels from `first` up to `end`. The diagonal holds the
 * reciprocals of the factor's. */
CF_VECTORISED static void finish_tiles(const cf_cholesky *matrix, size_t i, size_t first,
                                       size_t end)
{
    double *own = cf_cholesky_row(matrix, i * CF_PANEL);
    for (size_t j = first; j < end; j++) {
        const double *other = cf_cholesky_row(matrix, j * CF_PANEL),
                     *square = other + j * CF_PANEL * CF_PANEL;
        double *tile = own + j * CF_PANEL * CF_PANEL;
        if (CF_HAS_WIDEST_VECTORS)
            update_wide_tile(tile, own, other, j * CF_PANEL);
        else
            update_tile(tile, own, other, j * CF_PANEL);
        for (size_t c = 0; c < CF_PANEL; c++) {
            double column[CF_PANEL];
            memcpy(column, tile + c * CF_PANEL, sizeof column);
            for (size_t k = 0; k < c; k++)
                for (size_t r = 0; r < CF_PANEL; r++)
                    column[r] -= tile[k * CF_PANEL + r] * square[k * CF_PANEL + c];
            const double scale = i != j ? square[c * CF_PANEL + c]
                                 : column[c] > matrix->floor[i * CF_PANEL + c] ? 1 / sqrt(column[c])
                                                                               : 0;
            for (size_t r = 0; r < CF_PANEL; r++)
                tile[c * CF_PANEL + r] = i != j || r > c ? column[r] * scale : r == c ? scale : 0;
        }
    }
}

typedef struct band {
    const cf_cholesky *matrix;
    size_t first, end;
} band;

static void finish_below(void *context, size_t index, size_t worker)
{
    const band *self = context;
    (void)worker;
    finish_tiles(self->matrix, self->end + index, self->first, self->end);
}

bool cf_cholesky_factor(const cf_cholesky *matrix, cf_team *team, bool (*keep_going)(void *watcher),
                        void *watcher)
{
    for (size_t first = 0; first < matrix->panels; first += BAND) {
        band self = {matrix, first, first + BAND < matrix->panels ? first + BAND : matrix->panels};
        for (size_t i = first; i < self.end; i++)
            finish_tiles(matrix, i, first, i + 1);
        cf_parallel_for(matrix->panels > FEW_PANELS ? team : NULL, matrix->panels - self.end,
                        finish_below, &self);
        if (first >= 10 * (size_t)BAND && !keep_going(watcher))
            return false;
    }
    return true;
}

bool cf_cholesky_is_definite(const cf_cholesky *matrix)
{
    for (size_t row = 0; row < matrix->size; row++)
        if (!(cf_cholesky_row(matrix, row)[row * CF_PANEL] > 0))
            return false;
    return true;
}

CF_VECTORISED static void solve(const cf_cholesky *matrix, double *x)
{
    for (size_t first = 0; first < matrix->size; first += CF_PANEL) {
        const double *panel = cf_cholesky_row(matrix, first);
        double own[CF_PANEL];
        memcpy(own, x + first, sizeof own);
        for (size_t k = 0; k < first; k++)
            for (size_t r = 0; r < CF_PANEL; r++)
                own[r] -= panel[k * CF_PANEL + r] * x[k];
        for (size_t c = 0; c < CF_PANEL; c++) {
            const double *column = panel + (first + c) * CF_PANEL;
            x[first + c] = own[c] * column[c];
            for (size_t r = c + 1; r < CF_PANEL; r++)
                own[r] -= column[r] * x[first + c];
        }
    }
    for (size_t first = matrix->panels * CF_PANEL; first > 0;) {
        const double *panel = cf_cholesky_row(matrix, first -= CF_PANEL);
        for (size_t c = CF_PANEL; c-- > 0;) {
            const double *column = panel + (first + c) * CF_PANEL;
            for (size_t r = c + 1; r < CF_PANEL; r++)
                x[first + c] -= column[r] * x[first + r];
            x[first + c] *= column[c];
        }
        const quad low = *(quad *)(x + first), high = *(quad *)(x + first + HALF);
        for (size_t k = 0; k < first; k++) {
            const quad *rows = (const quad *)(panel + k * CF_PANEL),
                       sum = rows[0] * low + rows[1] * high;
            x[k] -= (sum[0] + sum[1]) + (sum[2] + sum[3]);
        }
    }
}

void cf_cholesky_solve(const cf_cholesky *matrix, double *x)
{
    solve(matrix, x);
}
