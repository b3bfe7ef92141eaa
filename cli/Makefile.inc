# The command carries the library in itself, so it runs from the build tree or any prefix.
bin_PROGRAMS = chainflow
chainflow_LDADD = $(libchainflow_la_OBJECTS) $(COMMAND_LIBS)
chainflow_DEPENDENCIES = $(libchainflow_la_OBJECTS)
chainflow_SOURCES = \
	cli/arguments.c cli/check.c cli/cli.h cli/compare.c cli/convert.c cli/design.c \
	cli/destination.c cli/diff.c cli/erlang.c cli/heap.c cli/losses.c cli/main.c cli/measure.c \
	cli/skim.c cli/solve.c cli/summary.c cli/terminal.c cli/traffic.c cli/verify.c

completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = cli/completion/chainflow
