# make bench [BENCH="telephone ..."] [DATA_DIR=FOLDER] [TAPB="PROGRAM ..."] [RELEASE1=PROGRAM]
BENCH = telephone design simulation road large regional limits reading
DATA_DIR = $(wildcard $(abs_srcdir)/../shared/data)
EXTRA_DIST += bench/lib.sh bench/telephone.sh bench/design.sh bench/road.sh bench/limits.sh \
	bench/large.sh bench/reading.sh bench/regional.sh bench/simulation.sh
BENCH += python
EXTRA_DIST += bench/python.sh bench/from_frames.py bench/minimize.py

bench_programs = bench/measure bench/generate_metro bench/generate_region \
	bench/plain_simulation
EXTRA_PROGRAMS = bench/measure bench/generate_metro bench/generate_region \
	bench/plain_simulation bench/peer_ipopt \
	bench/peer_slsqp
CLEANFILES += $(EXTRA_PROGRAMS)
bench_measure_LDADD =
bench_generate_metro_LDADD = $(DEPS_LIBS) -lm
bench_generate_region_LDADD = $(DEPS_LIBS) -lm
bench_plain_simulation_LDADD = libchainflow.la

bench_peer_ipopt_SOURCES = bench/peer_ipopt.c bench/peer.c bench/peer.h
bench_peer_ipopt_CPPFLAGS = $(AM_CPPFLAGS) $(IPOPT_CFLAGS)
bench_peer_ipopt_LDADD = libchainflow.la -lipopt
if HAVE_IPOPT
bench_programs += bench/peer_ipopt
endif

bench_peer_slsqp_SOURCES = bench/peer_slsqp.c bench/peer.c bench/peer.h
bench_peer_slsqp_LDADD = libchainflow.la $(NLOPT_LIBS)
if HAVE_NLOPT
bench_programs += bench/peer_slsqp
endif

BENCH += voice
EXTRA_DIST += bench/voice.sh bench/generate_calls.py bench/generate_shapes.py
bench_programs += bench/generate_mesh
EXTRA_PROGRAMS += bench/generate_mesh
bench_generate_mesh_LDADD = $(DEPS_LIBS) -lm

BENCH += rows
EXTRA_DIST += bench/rows.sh bench/generate_rows.py

BENCH += objectives
EXTRA_DIST += bench/objectives.sh bench/generate_objectives.py bench/peer_objectives.py

BENCH += backbone
EXTRA_DIST += bench/backbone.sh bench/generate_backbone.py bench/peer_backbone.py

BENCH += report
EXTRA_DIST += bench/report.sh bench/open_report.js

bench-programs: $(bench_programs)

bench: all bench-programs
	@for name in $(BENCH); do \
		$(TEST_ENVIRONMENT_VARIABLES) DATA='$(DATA_DIR)' TAPB='$(TAPB)' RELEASE1='$(RELEASE1)' \
			bash $(srcdir)/bench/$$name.sh || exit 1; \
	done
.PHONY: bench bench-programs
