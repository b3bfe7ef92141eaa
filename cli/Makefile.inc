# The command carries the library in itself, so it runs from the build tree or any prefix.
bin_PROGRAMS = chainflow
chainflow_LDADD = $(libchainflow_la_OBJECTS) $(COMMAND_LIBS)
chainflow_DEPENDENCIES = $(libchainflow_la_OBJECTS)
chainflow_SOURCES = \
	cli/arguments.c cli/backbone.c cli/check.c cli/cli.h cli/compare.c cli/convert.c cli/design.c \
	cli/destination.c cli/diff.c cli/erlang.c cli/heap.c cli/losses.c cli/main.c cli/measure.c \
	cli/skim.c cli/solve.c cli/summary.c cli/terminal.c cli/traffic.c cli/verify.c
chainflow_SOURCES += cli/input.c \
	cli/ampl/names.c cli/ampl/names.h cli/ampl/nl.h cli/ampl/nl_file.c cli/ampl/objective.c \
	cli/ampl/programme.c cli/ampl/protocol.c cli/ampl/settings.c cli/ampl/solution.c \
	cli/ampl/tasks.h cli/ampl/worker.c cli/ampl/worker.h

if HAVE_ASL
AM_CPPFLAGS += $(ASL_CFLAGS)
chainflow_SOURCES += cli/ampl/asl_call.c cli/ampl/asl_call.h cli/ampl/derivatives.c \
	cli/ampl/operators.c cli/ampl/survey.c
else
chainflow_SOURCES += cli/ampl/without_asl.c
endif

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = cli/completion/chainflow
