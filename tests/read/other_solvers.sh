#!/usr/bin/env bash
# GLPK and Clp find the right optimum in what `convert` writes. GLPK reads no quadratic terms, and
# Clp only those of MPS, where a maximum is negated.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
. "$CHAINFLOW_SOURCE/tests/support/programmes.sh"
needs glpsol
needs clp

by_clp() {
    expect 0 clp "$1" -solve
    ! grep -qiE 'invalid|illegal|error' stdout stderr || fail "Clp finds fault with $1"
    near "$(sed -n 's/^Optimal objective \([^ ]*\).*/\1/p' stdout)" "$2" 1e-7
}

# by_glpk FILE OPTIMUM FORMAT
by_glpk() {
    expect 0 glpsol "$3" "$1" -o solution
    holds solution OPTIMAL
    near "$(sed -n 's/^Objective: .* = \([^ ]*\).*/\1/p' solution)" "$2" 1e-9
}

for programme in $programmes; do
    name=${programme%:*} optimum=${programme#*:}
    [[ $name == *max ]] && least=-$optimum || least=$optimum
    expect 0 chainflow convert "$name.cfm" out.lp
    expect 0 chainflow convert "$name.cfm" out.mps
    by_clp out.mps "$least"
    ! grep -q QUADOBJ out.mps || continue
    by_clp out.lp "$optimum"
    by_glpk out.lp "$optimum" --lp
    by_glpk out.mps "$least" --freemps
done
