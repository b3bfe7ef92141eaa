#include "formula/corners.h"

static double middle_of(const cf_sliver *sliver)
{
    return (sliver->left + sliver->right) / 2;
}

bool cf_list_corners(cf_corners *corners, cf_cost_setup *setup, cf_pool *pool)
{
    if (corners->count == 0)
        return true;
    cf_corner *listed = CF_NEW(pool, cf_corner, corners->count);
    corners->first = CF_NEW(pool, size_t, setup->links + 1);
    if (pool->failed)
        return false;
    for (const cf_sliver *at = corners->slivers; at < corners->slivers + corners->count; at++) {
        corners->first[at->row + 1]++;
        if (at->rise != 0)
            listed[setup->corner_count++] = (cf_corner){at->row, middle_of(at), at->rise};
    }
    for (size_t row = 0; row < setup->links; row++)
        corners->first[row + 1] += corners->first[row];
    setup->corners = listed;
    return true;
}

double cf_flow_beside_corners(const cf_corners *corners, uint32_t row, double flow)
{
    if (corners->first == NULL)
        return flow;
    for (size_t i = corners->first[row]; i < corners->first[row + 1]; i++)
        if (flow >= corners->slivers[i].left && flow <= corners->slivers[i].right)
            return corners->slivers[i].stand_in;
    return flow;
}

void cf_remove_corners(const cf_corners *corners, uint32_t row, double flow, double *value,
                       double *marginal)
{
    if (corners->first == NULL)
        return;
    for (size_t i = corners->first[row];
         i < corners->first[row + 1] && flow > corners->slivers[i].left; i++) {
        const cf_sliver *passed = &corners->slivers[i];
        *marginal -= passed->rise;
        if (value != NULL)
            *value -= passed->rise * (flow - middle_of(passed));
    }
}
