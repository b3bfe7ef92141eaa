/* The design method's constants. doc/benchmarks.md says how much the cost depends on
 * those that are not derived. */
#ifndef CF_DESIGN_CONSTANTS_H
#define CF_DESIGN_CONSTANTS_H

/* A design promises that no loss is over this many times its target. */
#define CF_PROMISE 1.1

/* Simulations, by their errors as a share of the targets. Each stage halves the error, down to the
 * test's first look. A test gives up at its last. */
enum { CF_STAGES = 3 };
#define CF_FIRST_LOOK 0.04
#define CF_LAST_LOOK 0.015
/* A stage is repeated, up to this often, while the model is surprised by twice that error. */
enum { CF_MOST_REPEATS = 3, CF_MOST_TESTS = 12 };

/* The penalties' stiffness: for real circuits; and as the local search goes on. A repair starts
 * stiff, so that it changes little. */
#define CF_RELAXED_STIFFNESS 2
#define CF_FIRST_STIFFNESS 10
#define CF_REPAIR_STIFFNESS 100
#define CF_LAST_STIFFNESS 300
/* Between whole designs the multipliers take this share of their step. */
#define CF_MULTIPLIER_SHARE 0.3
/* Designs are compared with this charge for a unit of breach, as a multiple of a stream's weight.
 */
#define CF_BREACH_CHARGE 30
/* So a search may leave a breach that is dear to cure. If that fails a test, the weight grows. */
#define CF_INSISTENCE 10
/* The largest logarithm by which a failed test cuts an allowance. */
#define CF_MOST_CUT 10

/* Steps of the multipliers in a relaxation, the first taking twice as many, and one that makes
 * choices CF_CHOOSING times as many; and quasi-Newton steps between them, and while rounding. */
enum { CF_RELAXED_ROUNDS = 3, CF_CHOOSING = 6, CF_RELAXED_STEPS = 12, CF_STEPS_WHILE_ROUNDING = 8 };
/* The share of the real links that are rounded at a time, and the steps of local search after that:
 * for a design that is only to be simulated, and for one that may be the answer. */
#define CF_ROUGH_SHARE 0.7
#define CF_FINE_SHARE 0.25
enum { CF_ROUGH_STEPS = 5, CF_FINE_STEPS = 30 };
/* A correction of the odds by this logarithm, or a quarter of it left as a breach, is too much for
 * the local search. */
#define CF_OUT_OF_REACH 0.4
/* Restarts get this much work in a stage, in slots visited: about a third of a second's at most. */
#define CF_RESTART_WORK(erlangs) cf_min(5e6 + 3e4 * (erlangs), 4e7)

/* Where links congest together, which the model cannot see, it undervalues reserves. A simulation
 * that loses this many times what the model does raises the least reserve by the second constant
 * times the root of a link's circuits. */
#define CF_UNSEEN_CONGESTION 2
#define CF_CAUTION 0.4

#endif
