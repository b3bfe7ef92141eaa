#!/usr/bin/env bash
# The command as Pyomo's solver asl:chainflow.
. "$CHAINFLOW_SOURCE/tests/support/nl.sh"
has_asl || skip "the AMPL Solver Library is not built in"
python=$("$CHAINFLOW_SOURCE/tools/find-python" pyomo) || skip "no Python has Pyomo"
"$python" -B "$CHAINFLOW_SOURCE/tests/cli/from_pyomo.py"

echo "the tutorial's example"
sed -n '/^import pyomo/,/^print/p' "$CHAINFLOW_SOURCE/doc/programmes.md" >tutorial.py
expect 0 "$python" tutorial.py
[ "$(cat stdout)" = "$(sed -n 's/^print.*# //p' tutorial.py)" ] || fail "it prints $(cat stdout)"
