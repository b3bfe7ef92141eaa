TEST_ENVIRONMENT_VARIABLES = CHAINFLOW_SOURCE='$(abs_srcdir)' CHAINFLOW_BUILD='$(abs_builddir)' \
	CC='$(CC)' CFLAGS='$(CFLAGS)' MAKE='$(MAKE)'
AM_TESTS_ENVIRONMENT = export $(TEST_ENVIRONMENT_VARIABLES);
TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash

# No script is named like a folder beside it: make would "build" the folder from it.
shell_tests = \
	tests/base/large_stacks.sh \
	tests/model/demand_model.sh \
	tests/solve/backbones.sh tests/solve/classes.sh tests/solve/verdicts.sh tests/solve/objectives.sh \
	tests/telephone/hours.sh tests/telephone/planning.sh tests/telephone/telephone.sh \
	tests/read/call_records.sh \
	tests/read/binary_files.sh tests/read/demands.sh tests/read/formats.sh tests/read/gmns.sh \
	tests/read/guesses.sh tests/read/gzip.sh tests/read/input_cases.sh tests/read/link_tables.sh \
	tests/read/lp_files.sh tests/read/mathprog.sh tests/read/network_files.sh \
	tests/read/omx.sh tests/read/omx_referee.sh tests/read/released_files.sh \
	tests/read/saved_forms.sh tests/read/side_tables.sh tests/read/topologies.sh \
	tests/read/other_solvers.sh tests/read/quadratic_files.sh tests/read/written_programmes.sh \
	tests/write/in_browser.sh tests/write/report_head.sh tests/write/results.sh \
	tests/api/released_api.sh \
	tests/cli/command.sh tests/cli/destinations.sh tests/cli/diff.sh tests/cli/manual.sh \
	tests/cli/from_pyomo.sh tests/cli/nl_damage.sh tests/cli/nl_files.sh \
	tests/cli/safety.sh tests/cli/sweep.sh tests/cli/terminal.sh \
	tests/python/python.sh \
	tests/package/archive.sh tests/package/exports.sh tests/package/installed.sh \
	tests/package/layers.sh

c_tests = \
	tests/base/test_factor tests/base/test_number \
	tests/teletraffic/test_erlang \
	tests/formula/test_functions \
	tests/cost/test_costs tests/cost/test_curvature tests/cost/test_overflow \
	tests/model/test_alternates \
	tests/core/test_closed_form tests/core/test_gap tests/core/test_methods \
	tests/core/test_programmes tests/core/test_terms tests/core/test_verdicts \
	tests/flows/test_store \
	tests/solve/test_limits tests/solve/test_properties tests/solve/test_regions \
	tests/solve/test_backbones tests/solve/test_roads tests/solve/test_runs \
	tests/loss/test_adjoint tests/loss/test_calls tests/loss/test_kinds tests/loss/test_reserve \
	tests/design/test_design tests/design/test_exhaustive tests/design/test_mesh \
	tests/design/test_planning tests/design/test_promise \
	tests/read/test_omx tests/read/test_places tests/read/test_read \
	tests/api/test_edit tests/api/test_host tests/api/test_locale tests/api/test_memory \
	tests/api/test_products tests/api/test_tables

# These are skipped where a program that they need is missing.
optional_tests = \
	tests/read/omx.sh tests/read/omx_referee.sh tests/read/other_solvers.sh tests/read/test_omx \
	tests/write/in_browser.sh \
	tests/api/test_locale \
	tests/cli/from_pyomo.sh tests/cli/nl_damage.sh tests/cli/nl_files.sh \
	tests/cli/sweep.sh tests/cli/terminal.sh

# These judge designs by long simulations, which take twenty times as long under the sanitizers.
simulating_tests = \
	tests/loss/test_kinds tests/design/test_exhaustive tests/design/test_mesh \
	tests/design/test_planning tests/design/test_promise tests/cli/manual.sh

EXTRA_DIST += $(shell_tests) tests/cases tests/faults tests/released tests/seeds \
	tests/solve/public_data.sh \
	tests/read/fuzz.c tests/read/omx_referee.py \
	tests/write/browser \
	tests/cli/from_pyomo.py \
	tests/support/forms.sh tests/support/lib.sh tests/support/nl.sh tests/support/programmes.sh

TESTS = $(shell_tests) $(check_PROGRAMS)

# Test programs link the static library, so that they can reach its internal functions.
LDADD = tests/support/libsupport.la libchainflow.la $(CMOCKA_LIBS)
AM_LDFLAGS = -static
AM_CPPFLAGS += -I$(srcdir)/tests/support

if HAVE_CMOCKA
check_PROGRAMS = $(c_tests)
check_LTLIBRARIES = tests/support/libsupport.la
tests_support_libsupport_la_SOURCES = \
	tests/support/support.c tests/support/support.h tests/support/limited_network.c \
	tests/support/limited_network.h tests/support/region.c tests/support/region.h \
	tests/support/region_check.c tests/support/region_functions.c \
	tests/support/tiny_network.c tests/support/tiny_network.h
tests_read_test_omx_LDADD = $(LDADD) $(HDF5_LIBS)
tests_api_test_memory_LDFLAGS = $(AM_LDFLAGS) \
	-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free
else
check-local:
	@echo "The tests need CMocka (Debian: libcmocka-dev); install it and run configure again."; exit 1
endif

check-data: all
	$(TEST_ENVIRONMENT_VARIABLES) bash $(srcdir)/tests/solve/public_data.sh '$(DATA_DIR)'
.PHONY: check-data
