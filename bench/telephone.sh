#!/usr/bin/env bash
# The overflow cost: against Ipopt, generic Rosen and SLSQP, and as the network grows. RELEASE1 may
# give the absolute path of an earlier release's command, to be timed beside this one.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
explicit=(--set dimensioning=berry --json)

heading() {
    printf '\n%s\n%-28s %9s %9s %13s %9s %10s\n' "$1" run seconds ratio objective gap iterations
}

# row NAME LABEL BASE
row() {
    printf '%-28s %9.3f %9.1f %13.1f %9.1e %10d\n' "$2" "$(seconds "$1")" \
        "$(calc "$(seconds "$1") / $(seconds "$3")")" "$(key "$1" objective)" "$(key "$1" gap)" \
        "$(key "$1" iterations)"
}

model=${DATA:+$DATA/metro/metro62.cfm}
[ -n "$model" ] || generate_metro 60 4 5 0.01 1 >"${model:=generated.cfm}"
heading "$(basename "$model") to a gap of 1e-6"
for _ in 1 2 3 4 5 6 7; do
    timed ert chainflow solve "$model" --json
    [ -z "${RELEASE1:-}" ] || timed released "$RELEASE1" solve "$model" --json
    timed explicit chainflow solve "$model" "${explicit[@]}"
done
timed starts chainflow solve "$model" --json --starts 20
row ert "ert dimensioning (default)" ert
[ -z "${RELEASE1:-}" ] || row released "the release, ert" ert
row starts "best of 20 starts, ert" ert
if have peer_ipopt coinor-libipopt-dev; then
    timed ipopt-ert peer_ipopt "$model" 1e-6 300
    row ipopt-ert "Ipopt, ert" ert
fi
row explicit "berry dimensioning" explicit
if command -v peer_ipopt >/dev/null; then
    timed ipopt peer_ipopt "$model" 1e-6 300 dimensioning=berry
    row ipopt "Ipopt, berry dimensioning" explicit
fi
printf 'the first feasible flow (%s) takes %.0f%% of the berry-dimensioning run\n' \
    "$(key explicit start)" "$(calc "100 * $(key explicit start_seconds) / $(seconds explicit)")"

if [ -n "${DATA:-}" ]; then
    heading "polska.cfm to a gap of 1e-7"
    for start in auto equal; do
        for rule in berry ert; do
            timed $start-$rule chainflow solve "$DATA/sndlib/polska.cfm" --gap 1e-7 --json \
                --start $start --set dimensioning=$rule
            row $start-$rule "$rule, start $start" auto-berry
        done
    done
fi

generate_metro 20 3 8 0.01 1 >small.cfm
for _ in 1 2 3 4 5; do
    timed berry chainflow solve small.cfm "${explicit[@]}" --method berry --max-iterations 200
    timed block chainflow solve small.cfm "${explicit[@]}"
done
timed rosen chainflow solve small.cfm "${explicit[@]}" --method rosen --max-iterations 200
heading "$(key block variables) variables"
row berry "berry method, 200 steps" berry
row rosen "rosen method, 200 steps" berry
row block "block method to 1e-6" block
if have peer_slsqp libnlopt-dev; then
    timed slsqp peer_slsqp small.cfm 1e-6 "${SLSQP_SECONDS:-120}" dimensioning=berry
    row slsqp "SLSQP to 1e-6, or its limit" block
fi

printf '\nGrowth, to a gap of 1e-6\n%9s %7s %8s %10s %22s %14s\n' \
    variables threads seconds iterations ns/variable/iteration bytes/variable
for exchanges in 190 592; do
    generate_metro $exchanges 8 4 0.01 1 >large.cfm
    for threads in 1 2; do
        name=large-$exchanges-$threads
        for _ in 1 2 3; do
            timed $name chainflow solve large.cfm "${explicit[@]}" --threads $threads
        done
        variables=$(key $name variables) iterations=$(key $name iterations)
        solving="$(key $name seconds) - $(key $name start_seconds)"
        printf '%9d %7d %8.2f %10d %22.1f %14.0f\n' "$variables" $threads "$(seconds $name)" \
            "$iterations" "$(calc "1e9 * ($solving) / $variables / $iterations")" \
            "$(calc "1e6 * $(megabytes $name) / $variables")"
    done
done
