#include "base/anderson.h"

#include <string.h>

#include "base/vector.h"

enum { MEMORY = CF_ANDERSON_MEMORY };

/* A change is left out if no more than this share of its squared length is new. */
#define DEPENDENT 1e-8

bool cf_anderson_create(cf_anderson *self, size_t size, cf_pool *pool)
{
    *self = (cf_anderson){
        .size = size, .image = CF_NEW(pool, double, size), .residual = CF_NEW(pool, double, size)};
    for (size_t i = 0; i < MEMORY; i++) {
        self->image_change[i] = CF_NEW(pool, double, size);
        self->residual_change[i] = CF_NEW(pool, double, size);
    }
    return !pool->failed;
}

/* Solves the normal equations in place, by Gauss's elimination. */
static void solve(const cf_anderson *self, size_t count, double *mix)
{
    double matrix[MEMORY][MEMORY], inverse[MEMORY];
    memcpy(matrix, self->products, sizeof matrix);
    for (size_t i = 0; i < count; i++) {
        inverse[i] = matrix[i][i] > DEPENDENT * self->products[i][i] ? 1 / matrix[i][i] : 0;
        for (size_t row = i + 1; row < count; row++) {
            const double factor = matrix[row][i] * inverse[i];
            for (size_t j = i; j < count; j++)
                matrix[row][j] -= factor * matrix[i][j];
            mix[row] -= factor * mix[i];
        }
    }
    for (size_t i = count; i-- > 0;) {
        for (size_t j = i + 1; j < count; j++)
            mix[i] -= matrix[i][j] * mix[j];
        mix[i] *= inverse[i];
    }
}

void cf_anderson_step(cf_anderson *self, const double *image, const double *residual, double *next)
{
    const size_t size = self->size, count = self->steps < MEMORY ? self->steps : MEMORY,
                 newest = (self->steps + MEMORY - 1) % MEMORY;
    double mix[MEMORY];
    for (size_t j = 0; count > 0 && j < size; j++) {
        self->image_change[newest][j] = image[j] - self->image[j];
        self->residual_change[newest][j] = residual[j] - self->residual[j];
    }
    for (size_t i = 0; i < count; i++) {
        self->products[i][newest] = self->products[newest][i] =
            cf_dot(size, self->residual_change[i], self->residual_change[newest]);
        mix[i] = cf_dot(size, self->residual_change[i], residual);
    }
    solve(self, count, mix);
    memcpy(self->image, image, size * sizeof *image);
    memcpy(self->residual, residual, size * sizeof *residual);
    memcpy(next, image, size * sizeof *image);
    for (size_t i = 0; i < count; i++)
        cf_add_multiple(size, -mix[i], self->image_change[i], next);
    self->steps++;
}
