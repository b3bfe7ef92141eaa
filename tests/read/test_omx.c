/* OMX files in a host with threads, and with HDF5 files and errors of its own. */
#include "support.h"

#ifndef HAVE_HDF5

int main(void)
{
    return 77;
}

#else

#include <pthread.h>

#include <hdf5.h>

static cf_code read_city(cf_model *model, const char *demand)
{
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/models/city_net.tntp", getenv("CHAINFLOW_SOURCE"));
    const cf_code code = cf_model_set_option(model, "demand", demand);
    return code == CF_OK ? cf_model_read(model, path) : code;
}

/* Reads the trips, writes them to `copy`, and gives their sum, or NaN. */
static double copy_trips(const char *demand, const char *copy)
{
    cf_model *model = cf_model_create();
    cf_result *result = NULL;
    const double sum = read_city(model, demand) == CF_OK && cf_model_write(model, copy) == CF_OK &&
                               cf_check(model, &result) == CF_OK
                           ? cf_result_number(result, "demand_read")
                           : NAN;
    cf_result_free(result);
    cf_model_free(model);
    return sum;
}

typedef struct job {
    const char *copy;
    double sum;
} job;

static void *copy_twice(void *argument)
{
    job *own = argument;
    own->sum = copy_trips("trips.omx|trips.omx", own->copy);
    own->sum += copy_trips(own->copy, "last.omx");
    return NULL;
}

static void threads_read_and_write_at_once(void **state)
{
    (void)state;
    job jobs[] = {{"a.omx", 0}, {"b.omx", 0}, {"c.omx", 0}, {"d.omx", 0}};
    pthread_t threads[LENGTH(jobs)];
    const double sum = copy_trips(NULL, "trips.omx");
    for (size_t i = 0; i < LENGTH(jobs); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, copy_twice, &jobs[i]), 0);
    for (size_t i = 0; i < LENGTH(jobs); i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < LENGTH(jobs); i++)
        assert_relative(jobs[i].sum, 4 * sum, 1e-12);
}

static herr_t count_errors(hid_t stack, void *count)
{
    (void)stack;
    ++*(int *)count;
    return 0;
}

static void the_hosts_hdf5_is_left_alone(void **state)
{
    (void)state;
    int printed = 0;
    const double sum = copy_trips(NULL, "trips.omx");
    write_text("bad.omx", "\211HDF\r\n\032\n and no more");
    assert_true(H5Eset_auto2(H5E_DEFAULT, count_errors, &printed) >= 0);
    const hid_t own = H5Fopen("trips.omx", H5F_ACC_RDONLY, H5P_DEFAULT);
    assert_true(own >= 0 && H5Gopen2(own, "absent", H5P_DEFAULT) < 0);
    const ssize_t errors = H5Eget_num(H5E_DEFAULT);
    assert_true(errors > 0 && printed == 1);

    assert_relative(copy_trips("trips.omx", "copy.omx"), sum, 0);
    cf_model *model = cf_model_create();
    assert_int_equal(read_city(model, "bad.omx"), CF_ERROR_INPUT);
    assert_contains(cf_model_error(model), "bad.omx: the file is damaged");
    cf_model_free(model);

    assert_int_equal(H5Eget_num(H5E_DEFAULT), errors);
    assert_int_equal(printed, 1);
    assert_int_equal(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_ALL), 1);
    assert_true(H5Gopen2(own, "absent", H5P_DEFAULT) < 0 && printed == 2);
    assert_true(H5Fclose(own) >= 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_read_and_write_at_once),
        cmocka_unit_test(the_hosts_hdf5_is_left_alone),
    };
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}

#endif
