/* The public functions that run a model. They find the files that a run needs; it knows none. */
#include "model/hours.h"
#include "read/records/records.h"
#include "read/saved.h"
#include "result/folded.h"
#include "solve/solve.h"
#include "telephone/telephone.h"

/* Sets *saved to what the run starts from, and returns it; or returns NULL for a cold start. */
static const cf_saved *warm_start(cf_result *result, const cf_result *earlier, cf_saved *saved)
{
    const char *folder = result->model->options.text[CF_OPTION_WARM_START];
    *saved =
        earlier != NULL ? cf_saved_in_result(earlier, result) : cf_saved_in_folder(folder, result);
    return earlier != NULL || folder != NULL ? saved : NULL;
}

static bool solve(cf_result *result, const void *earlier)
{
    return cf_run_solve(result, warm_start(result, earlier, &(cf_saved){0})) &&
           cf_fold_links(result);
}

cf_code cf_solve(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, solve, NULL);
}

cf_code cf_solve_from(cf_model *model, const cf_result *earlier, cf_result **result)
{
    return cf_result_produce(model, result, solve, earlier);
}

static bool check(cf_result *result, const void *argument)
{
    return cf_run_check(result, warm_start(result, argument, &(cf_saved){0}));
}

cf_code cf_check(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, check, NULL);
}

static bool skim(cf_result *result, const void *argument)
{
    (void)argument;
    return cf_run_skim(result) && cf_fold_links(result);
}

cf_code cf_skim(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, skim, NULL);
}

static bool verify(cf_result *result, const void *folder)
{
    const cf_saved saved = cf_saved_in_folder(folder, result);
    cf_saved_summary summary;
    return cf_model_has_argument(result->model, folder, "folder") &&
           cf_read_saved_summary(&result->pool, folder, true, &summary) &&
           cf_run_verify(result, &saved, &summary) && cf_fold_links(result);
}

cf_code cf_verify(cf_model *model, const char *folder, cf_result **result)
{
    return cf_result_produce(model, result, verify, folder);
}

static bool design(cf_result *result, const void *argument)
{
    return cf_run_design(result, warm_start(result, argument, &(cf_saved){0}));
}

cf_code cf_design(cf_model *model, cf_result **result)
{
    return cf_result_produce(model, result, design, NULL);
}

static bool evaluate(cf_result *result, const void *path)
{
    return cf_note_file(&result->provenance, "circuits", path) &&
           cf_run_evaluation(result, (cf_circuit_source){path, cf_read_circuits});
}

cf_code cf_evaluate(cf_model *model, const char *path, cf_result **result)
{
    return cf_result_produce(model, result, evaluate, path);
}

static bool simulate(cf_result *result, const void *path)
{
    return cf_note_file(&result->provenance, "circuits", path) &&
           cf_run_simulation(result, (cf_circuit_source){path, cf_read_circuits});
}

cf_code cf_simulate(cf_model *model, const char *path, cf_result **result)
{
    return cf_result_produce(model, result, simulate, path);
}

static bool measure_traffic(cf_result *result, const void *path)
{
    return cf_model_has_argument(result->model, path, "records") &&
           cf_read_call_records(result, path);
}

cf_code cf_traffic(cf_model *model, const char *records, cf_result **result)
{
    return cf_result_produce(model, result, measure_traffic, records);
}
