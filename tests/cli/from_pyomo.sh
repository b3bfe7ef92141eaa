#!/usr/bin/env bash
# The command as Pyomo's solver asl:chainflow.
. "$CHAINFLOW_SOURCE/tests/support/nl.sh"
has_asl || skip "the AMPL Solver Library is not built in"
python=$("$CHAINFLOW_SOURCE/tools/find-python" pyomo) || skip "no Python has Pyomo"
"$python" -B "$CHAINFLOW_SOURCE/tests/cli/from_pyomo.py"
