#!/usr/bin/env bash
# Objectives of variables: four of the paper's shape beside three peers, and Maros and Meszaros's set.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
python=$("$CHAINFLOW_SOURCE/tools/find-python" clarabel highspy cyipopt scipy pandas) || {
    echo "(no Python has Clarabel, HiGHS, cyipopt, SciPy and pandas)"
    exit 0
}
script() { "$python" "$CHAINFLOW_SOURCE/bench/$1.py" "${@:2}"; }

# peer NAME MODEL: its seconds without reading if it ends within 1e-5 of our objective, or nothing.
peer() {
    timeout 90 "$python" "$CHAINFLOW_SOURCE/bench/peer_objectives.py" "$1" "$2" 30 >peer.out 2>peer.err || return 0
    [[ $(key peer status) =~ ^(Solved|AlmostSolved|Optimal)$ ]] || return 0
    awk -v theirs="$(key peer objective)" -v ours="$(key own objective)" -v seconds="$(key peer seconds)" \
        'BEGIN { if ((theirs - ours) ^ 2 <= 1e-10 * (ours ^ 2 + 1e-6)) printf "%.4g", seconds }'
}

# ours MODEL: sets `whole` and `solve` to the median seconds with and without start-up and reading.
ours() {
    rm -f own.times solve.times
    for _ in 1 2 3; do
        timed own chainflow solve "$1" --json --time-limit 30
        key own seconds >>solve.times
    done
    whole=$(seconds own) solve=$(seconds solve)
}

mean() { awk -v label="$2" '{ a += log($1); b += log($2) }
    END { printf "%s, geometric mean of %d: %.2f, and %.2f to the whole process\n", label, NR, exp(a / NR), exp(b / NR) }' "$1"; }

script generate_objectives unmixing 10000 20 >unmixing.cfm
script generate_objectives portfolio 1500 >portfolio.cfm
script generate_rows dispatch 1000 168 >dispatch.cfm
script generate_objectives water 100000 >water.cfm
printf '\n%-10s %-8s %8s %8s %9s %9s %9s %7s\n' problem status whole solve Clarabel HiGHS Ipopt ratio
for name in unmixing portfolio dispatch water; do
    ours $name.cfm
    times=()
    for other in clarabel highs ipopt; do times+=("$(peer $other $name.cfm)"); done
    best=$(printf '%s\n' "${times[@]}" | grep . | sort -g | head -n 1)
    [ -n "$best" ] || {
        echo "no peer solves $name" >&2
        exit 1
    }
    calc "$best / $solve, $best / $whole" >>shapes
    printf '%-10s %-8s %8.3f %8.3f %9s %9s %9s %7.1f\n' $name "$(key own status)" "$whole" "$solve" \
        "${times[0]:--}" "${times[1]:--}" "${times[2]:--}" "$(calc "$best / $solve")"
done
mean shapes "the fastest peer's time over the solve's"
[ -n "${DATA:-}" ] || exit 0

printf '\n%-10s %-8s %8s %8s %9s\n' problem status whole solve Clarabel
for file in "$DATA"/qps/*.QPS*; do
    ours "$file"
    chainflow convert "$file" programme.cfm -q >/dev/null
    other=$(peer clarabel programme.cfm)
    [ -z "$other" ] || calc "$other / $solve, $other / $whole" >>set
    printf '%-10s %-8s %8.3f %8.4f %9s\n' "$(basename "${file%.QPS*}")" "$(key own status)" "$whole" "$solve" "${other:--}"
done
mean set "Clarabel's time over the solve's"
