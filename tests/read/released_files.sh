#!/usr/bin/env bash
# Models and solutions as each released format version wrote them. They must never be regenerated.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

for model in "$CHAINFLOW_SOURCE"/tests/released/*/*.cfm; do
    saved=${model%.cfm}
    objective=$(key objective "$saved/summary.json")
    expect 0 chainflow verify "$model" "$saved"
    expect 0 chainflow solve "$model" --warm-start "$saved" --gap 1e-9 -o again
    ! grep -E "start cold|ignored" stderr || fail "part of $model was not taken over"
    near "$(sed -n 2p again/convergence.csv | cut -d, -f3)" "$objective" 1e-12
    near "$(key objective again/summary.json)" "$objective" 1e-7
done
