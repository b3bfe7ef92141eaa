/* Engset's formula, for a number of callers of whom each makes one call at a time. */
#ifndef CF_TELETRAFFIC_ENGSET_H
#define CF_TELETRAFFIC_ENGSET_H

typedef struct cf_engset_group {
    double circuits;
    /* The shares of the offered traffic that is not carried, of the calls that are blocked, and of
     * the time for which the group is full. */
    double loss, call_congestion, time_congestion;
} cf_engset_group;

/* The group of `most` circuits, or the least whose loss is at most `enough` if that is smaller. The
 * erlangs are what would be carried with no loss, and are fewer than the sources. */
cf_engset_group cf_engset(double erlangs, double sources, double most, double enough);

#endif
