/* The constants of the methods. The first group defines the verdicts, and doc/methods.md states it.
 * The others change how soon an answer comes, but never whether it is accepted. */
#ifndef CF_CORE_CONSTANTS_H
#define CF_CORE_CONSTANTS_H

/* ---- The verdicts ---- */

/* A row holds to this share of its size. */
#define CF_ROW_TOLERANCE 1e-8
/* Where no bound stops a variable, a reduced cost below this share of its terms counts as 0. */
#define CF_DUAL_TOLERANCE 1e-9
/* A proof of infeasibility must hold by this share of its terms, and a ray meets its rows as
 * closely. It is some thousands of roundings. */
#define CF_PROOF_MARGIN 1e-12
/* A sum below this share of its terms has cancelled, and is measured against those instead. */
#define CF_CANCELLED_SHARE 1e-4
/* Terms that vanish count as this share of a unit. Times the tolerances above, that is rounding. */
#define CF_FLOOR 1e-5
/* Where the cost and its gradient both vanish, the gap is taken against this share of the terms
 * that cancel in them. */
#define CF_VANISHING_SHARE 1e-6
/* Prices count among a reduced cost's terms up to this many times the largest marginal cost. */
#define CF_MOST_PRICE_TERMS 1e3
/* A bound more than this many times a variable's size away is far, and stops no rounding error. */
#define CF_FAR 1e4
/* A share too small to show in any sum. */
#define CF_TRACE 1e-20
/* A cost or a step beyond this is taken to have no end. */
#define CF_ENDLESS 1e100
/* The share by which variables move to show how a gradient changes. */
#define CF_PROBE 1e-4
/* The default gap of a cost that is linear but for its corners. */
#define CF_EXACT_GAP 1e-9
/* Products are convex if they are so with this share of their squares added: about what the ten
 * digits of a file leave open. */
#define CF_CONVEXITY_TOLERANCE 1e-9
/* Failing that, the equalities' squares are added, this many times as large as the products. Times
 * CF_PROOF_MARGIN, that is the same share. They may have this many entries. */
#define CF_SQUARE_WEIGHT 1e3
#define CF_MOST_SQUARED_ENTRIES 2e7

/* ---- Every method ---- */

enum {
    CF_SCALING_PASSES = 8,
    CF_MOST_HALVINGS = 60, /* of a step; a double has 53 bits */
    /* A run has stalled after this many iterations, or rounds, without progress. */
    CF_IDLE_ITERATIONS = 1000,
    CF_IDLE_INNER_ITERATIONS = 200,
    CF_IDLE_ROUNDS = 100,
    CF_MOST_INNER_ITERATIONS = 20000
};

/* ---- The paper's steps, and quasi-Newton steps ---- */

/* Choices closer than this count as ties and go to the first, so that rounding does not send two
 * projectors down different paths. */
#define CF_TIE 1e-9
/* A line search ends where the slope has fallen to this share. */
#define CF_FLAT_ENOUGH 1e-4
/* A row is dependent when no more than this share of its squared length is new. */
#define CF_DEPENDENT 1e-11
/* How far the learnt metric may move from its first guess. */
#define CF_METRIC_RANGE 1e12
/* About the multiplications of a quasi-Newton iteration, for each variable. */
#define CF_ITERATION_WORK 40
enum { CF_MOST_LINE_TRIALS = 200, CF_BFGS_MEMORY = 5 };

/* ---- Newton steps in a block ---- */

/* With more free variables, a factor that changes a row at a time takes longer than interior steps.
 * Rounding could free and hold a variable for ever, so the changes are counted. */
enum { CF_MOST_FREE = 512, CF_CHANGES_FOR_A_VARIABLE = 10 };

/* ---- The method of multipliers ---- */

/* A row stiffens by this factor unless its step has fallen to a quarter (Bertsekas), up to this
 * many times its first stiffness. */
#define CF_STIFFENING 3
#define CF_ROW_PROGRESS 0.25
#define CF_STIFFNESS_RANGE 1e6
/* Rows soften by this factor while they make less than this share of the excess. */
#define CF_SOFTENING 0.8
#define CF_SETTLED_ROWS 0.02
/* After this many updates with the gap met, this share of it is spent on getting inside the rows.
 */
enum { CF_LAGGING_UPDATES = 3 };
#define CF_SPARE_GAP 0.4
/* A search for any flow within the rows aims first this share inside them, and at last this. */
#define CF_FIRST_INSET 0.02
#define CF_LAST_INSET 1e-6
/* The share of a time limit that is kept for that search. */
#define CF_TIME_TO_SEEK 0.2

/* ---- Interior steps ---- */

/* A step goes this share of the way to the boundary. Below the other two lengths it is not long, or
 * is short. */
#define CF_TO_BOUNDARY 0.999
#define CF_LONG_STEP 0.9
#define CF_SHORT_STEP 0.1
/* A product within this factor of the mean needs no correction (Gondzio). */
#define CF_CENTRALITY 10
/* A step may leave this share of the residuals; but none need be below this share of its terms. */
#define CF_STEP_ACCURACY 1e-3
#define CF_LEAST_RESIDUAL 1e-13
/* Variables and prices are held as by a bound this many times their size at the start away; and at
 * least by this curvature and softness, in units. */
#define CF_PRIMAL_DISTANCE 1e2
#define CF_DUAL_DISTANCE 1e4
#define CF_LEAST_CURVATURE 1e-11
#define CF_LEAST_SOFTNESS 1e-13
/* A step is spoilt if it leaves this share of the rows' error, unless that error is harmless. The
 * regularisation then rises, at most to the last figure, and it falls again with each good step. */
#define CF_SPOILT_STEP 0.3
#define CF_HARMLESS_ERROR 1e-9
#define CF_REGULARISATION_RISE 100
#define CF_REGULARISATION_FALL 10
#define CF_MOST_REGULARISATION 1e6
/* The refinement of a step ends where it would make the errors this many times their least. */
#define CF_MOST_WORSENING 100
/* A start is too far out if the gradient there is this many times that half way back: more than a
 * fourth power gives. */
#define CF_MOST_STEEPENING 20
/* Steps that have gone this many times further than their start have run off. */
#define CF_RUNAWAY 1e7
/* Rounded answers are tried once no more than this share of the work is left. */
#define CF_NEAR_END 1e-4
/* The closed form eliminates a block if that makes at most this many times its columns' entries. */
#define CF_MOST_FILL 16
/* The factor is dense if that takes at most this many times the work of its assembly. */
#define CF_DENSE_ALLOWANCE 4
enum {
    CF_LONG_COLUMN = 200, /* longer ones may be cut, into pieces of this length: */
    CF_PIECE = 32,
    CF_MOST_CORRECTORS = 2,
    CF_MOST_REFINEMENTS = 20,
    CF_IDLE_STEPS = 8, /* without halving what is left, before the model is doubted */
    CF_ROUNDING_STEPS = 4,
    CF_MOST_INTERIOR_STEPS = 400
};

/* A cluster that is not positive definite gets a share of its diagonal added. That begins at a few
 * roundings, and rises by this factor. */
#define CF_LEAST_BOOST 1e-15
#define CF_BOOST_RISE 10
/* Second derivatives that a cost does not give are differences over this share of a variable, for
 * at most so many variables. Their matrix then takes 100 MB. */
#define CF_DIFFERENCE 1e-6
enum { CF_MOST_DIFFERENCED = 2000 };
/* Interior steps gain a digit in about this many steps, of which each takes about this many
 * quasi-Newton iterations beside its factor. Where the cost may not be convex they can fail, and
 * so wait this many times longer. */
enum { CF_STEPS_FOR_A_DIGIT = 2, CF_ITERATIONS_IN_A_STEP = 5, CF_LOCAL_PATIENCE = 10 };

/* ---- Sweeps ---- */

/* Shifts that share links undo part of each other's moves, so going too far converges sooner. */
#define CF_OVER_RELAXATION 1.4
/* Within a Newton step a pass goes only this share of the way to each balance. That leaves less for
 * the next shift to undo, and so gives the plane a better direction. */
#define CF_DAMPING 0.8
/* How far a link's flow may move, as a share of itself, before its cost is evaluated again. */
#define CF_LINEAR_REACH 0.1
/* After CF_PLAIN_CYCLES cycles of CF_ACTIVE_SWEEPS sweeps, Newton steps take over. They begin with
 * CF_FIRST_PASSES passes, which may double. */
enum {
    CF_ACTIVE_SWEEPS = 3,
    CF_PLAIN_CYCLES = 2,
    CF_FIRST_PASSES = 32,
    CF_MOST_DOUBLINGS = 6,
    CF_MAX_BACKTRACKS = 80
};

/* ---- Rounds ---- */

/* Between two searches the excess should fall to this share. */
#define CF_FORCING 0.05
/* A route is added if it saves this many times its origin's mean excess. The others would cost more
 * time and memory than the rounds that they save. */
#define CF_THRESHOLD 1.6
/* Sweeps may take between these multiples of a search's work. */
#define CF_LEAST_PATIENCE 2.0
#define CF_MOST_PATIENCE 1e4
#define CF_MOST_PATIENCE_WITH_JUMPS 4.0
/* Sweeps that have taken less than half this share of a search's work go on to a closer balance. */
#define CF_SPARE_WORK 0.3
/* A cost with ceilings is first continued from this share of each. Demand that needs all but the
 * second share of one counts as not fitting. */
#define CF_FIRST_KNEE 0.9
#define CF_LEAST_HEADROOM 1e-11
/* Interior steps on generated routes follow a row once it is this near to a bound, as a share of
 * its size, and a unit more. */
#define CF_NEAR_ROW 0.05
/* Breaking a row costs at first this many typical routes, which nearly always makes it the last
 * resort. */
#define CF_BREAKING_COST 1e3
/* There, the products fall to this share of the excess in a round;
 * and an empty one is kept while its dual is below this share of a typical route's cost. */
#define CF_MASTER_FORCING 1e-3
#define CF_KEPT_DUAL 0.1
/* The knee moves once the gap is below this, or after so many rounds. */
#define CF_FAIR_GAP 0.02
enum {
    CF_MOST_ROUNDS_AT_A_KNEE = 15,
    CF_MOST_ROUNDS_AT_AN_INSET = 40,
    CF_SLOW_ROUNDS = 24,     /* sweeps that have not halved the gap in this many are slow */
    CF_STEPS_IF_LISTED = 30, /* interior steps, as expected where routes are listed */
    CF_STEPS_TO_FINISH =
        60, /* and where they are generated, with more for each decade of the gap */
    CF_STEPS_FOR_A_DECADE = 10,
    CF_ROUNDS_BETWEEN_REFUTATIONS = 4
};

/* ---- Ties between optimal flows ---- */

/* The routes' length is at first this share of the objective, and is made least to this gap of its
 * own. Afterwards it is the last share of the run's gap. */
#define CF_FIRST_TIE_SHARE 0.1
#define CF_TIE_GAP 0.01
#define CF_LAST_TIE_SHARE 0.1

/* ---- GLPK ---- */

/* By default it gets models up to twice the paper's largest. Under coupling rows it gets only those
 * whose expected work, its iterations times the programme's entries, takes some hundredths of a
 * second; and it gives up at the second figure. */
enum { CF_MOST_VARIABLES_FOR_GLPK = 20000 };
#define CF_EXPECTED_GLPK_WORK 4e6
#define CF_MOST_GLPK_WORK 2e7
/* It is asked whether to stop after this much. */
#define CF_GLPK_SLICE 5e7

#endif
