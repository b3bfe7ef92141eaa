#!/usr/bin/env bash
# Telephone designs, each judged by a long simulation, and in turn with the release that RELEASE1
# names. NETWORKS is a pattern for the rows to run, and SEED replaces the generated shapes' seed.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
generate_shapes() { python3 -B "$CHAINFLOW_SOURCE/bench/generate_shapes.py" "$@"; }

# streams FOLDER: the loss and target of each demand in each hour.
streams() {
    awk -F, 'NR == 1 {
            for (i = 1; i <= NF; i++) { at[$i] = i; if ($i ~ /^loss:/) hours[++n] = substr($i, 5) }
            if (!n) hours[++n] = ""
            next
        }
        { for (h = 1; h <= n; h++) print $at["loss" hours[h]] + 0, $at["target"] }' "$1/demands.csv"
}

# judge PLAN: simulates for 2,000 holding times over the least target, which gives errors of about
# 1% of the targets, but for at most 40 million. It prints the largest ratio of a loss to its target.
judge() {
    local length
    length=$(streams "$1" | awk '!n++ || $2 < least { least = $2 } END {
        print (least > 5e-5 ? 2000 / least : 4e7) }')
    timed judge chainflow simulate "$1/design.cfm" --seed 77 --holding-times "$length" -o fresh
    streams fresh | awk '$1 / $2 > worst { worst = $1 / $2 } END { printf "%.2f", worst }'
}

# The rms error of evaluate in %, over the losses of a third of their target or more.
error_of_evaluate() {
    timed evaluate chainflow evaluate plan/design.cfm -o estimate
    paste -d' ' <(streams fresh) <(streams estimate) |
        awk '$1 > $2 / 3 { n++; squares += ($3 / $1 - 1) ^ 2 }
            END { printf "%.0f", n ? 100 * sqrt(squares / n) : 0 }'
}

# row NAME ARGUMENT...
row() {
    local name=$1
    shift
    [[ $name =~ ${NETWORKS:-.} ]] || return 0
    rm -rf ./*.times plan released fresh estimate
    timed design chainflow design "$@" --json -o plan
    timed textbook chainflow design "$@" --json --effort 0
    printf '%-22s %-8s %9.0f %6.1f %5s %4s %6.2f %7.1f' "$name" "$(key design status)" \
        "$(key design objective)" \
        "$(calc "100 * (1 - $(key design objective) / $(key textbook objective))")" \
        "$(judge plan)" "$(error_of_evaluate)" "$(seconds evaluate)" "$(seconds design)"
    [ -z "${RELEASE1:-}" ] || {
        timed released "$RELEASE1" design "$@" --json -o released
        echo "$(calc "$(key design objective) / $(key released objective)")" \
            "$(calc "$(seconds design) / $(seconds released)")" >>ratios
        tail -n 1 ratios | awk '{ printf " %+6.2f %5.2f", 100 * ($1 - 1), $2 }'
        printf ' %5s' "$(judge released)"
    }
    echo "$(! grep -q 'second state' design.err || echo ' second state')"
}

# both NAME ARGUMENT...: on the routes as listed, and with routes and reserves chosen.
both() {
    row "$@"
    row "$1 chosen" "${@:2}" --choose-routes --reserve
}

section() {
    [ ! -e ratios ] || awk '{ cost += log($1); time += log($2) }
        END { printf "geometric means on the release: cost %+.2f%%, time %.2f\n",
            100 * (exp(cost / NR) - 1), exp(time / NR) }' ratios
    rm -f ratios
    echo
    [ $# = 0 ] || printf '%-22s %-8s %9s %6s %5s %11s %7s %6s %5s %5s\n' \
        "$1" status cost saving worst "evaluate" seconds "on the" "" "its" \
        "" "" "" % loss "rms%      s" "" "cost %" time worst
}

section "hierarchies and meshes"
seed=0
for recipe in "10 2 12 0.01" "16 2 2 0.02" "20 3 8 0.002" "24 4 25 0.01" "32 3 1 0.005" \
    "40 4 4 0.05"; do
    generate_metro $recipe $((++seed)) >model.cfm
    row "metro ${recipe// /_}" model.cfm
done
seed=10
for recipe in "8 7 30 0.01 1" "10 9 3 0.02 2" "16 3 5 0.01 1"; do
    generate_mesh $recipe $((++seed)) >model.cfm
    both "${recipe// /_}" model.cfm
done
if [ -n "${DATA:-}" ]; then
    both metro24 "$DATA/metro/metro24.cfm"
    row metro62 "$DATA/metro/metro62.cfm"
    row polska "$DATA/sndlib/polska.cfm"
    row "polska chosen" "$DATA/sndlib/polska.cfm" --choose-routes
    both mesh12 "$DATA/mesh/mesh12.cfm"
    both mesh12-hours "$DATA/mesh/mesh12-hours.cfm"
    # The scales give a mean of 10 erlangs.
    as_telephone=(--cost overflow --set loss=0.01 --set alternates=3)
    both germany50 "$DATA/sndlib/germany50.txt" "${as_telephone[@]}" --set demand_scale=2.8
    both janos-us "$DATA/sndlib/janos-us.txt" "${as_telephone[@]}" --set demand_scale=0.08125
fi

section "other shapes"
for recipe in "ring 8 3" "ring 14 6" "chain 6 2" "chain 12 8" "dual 8 2" "dual 16 5" \
    "uneven 10 3" "uneven 20 8"; do
    generate_shapes $recipe 0.01 "${SEED:-101}" >model.cfm
    row "shape ${recipe// /_}" model.cfm
done

section "rare targets"
for target in 1e-3 1e-4 1e-5; do
    row "rare $target" "$CHAINFLOW_SOURCE/tests/faults/rare-target.cfm" --set loss=$target
done
section

# once NAME ARGUMENT...: a design that is too long to simulate again.
once() {
    [[ $1 =~ ${NETWORKS:-.} ]] || return 0
    rm -f ./*.times
    timed design chainflow design "${@:2}" --json
    printf '%-22s %-8s %9.0f in %.1f s' "$1" "$(key design status)" "$(key design objective)" \
        "$(seconds design)"
    [ -z "${RELEASE1:-}" ] || {
        timed released "$RELEASE1" design "${@:2}" --json --time-limit 200
        printf '; the release %s %.0f in %.1f s' "$(key released status)" "$(key released objective)" "$(seconds released)"
    }
    echo
}

generate_metro 200 8 0.5 0.01 1 >model.cfm
once "size 200 exchanges" model.cfm
generate_metro 8 2 5000 0.01 1 >model.cfm
once "size 5,000 erlangs" model.cfm

# growth NAME MODEL: what cost_per_erlang foretells for 15% more traffic, over what a design costs.
growth() {
    [[ "growth $1" =~ ${NETWORKS:-.} ]] || return 0
    timed now chainflow design "$2" --json -o "growth $1"
    timed later chainflow design "$2" --json --set demand_scale=1.15
    awk -F, -v name="$1" -v rise="$(calc "$(key later objective) - $(key now objective)")" '
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        { sum += 0.15 * $at["amount"] * $at["cost_per_erlang"] }
        END { printf "growth %-15s foretold %9.0f, designed %9.0f: %+5.1f%%\n", name, sum, rise,
            100 * (sum / rise - 1) }' "growth $1/demands.csv"
}

echo
for shape in ring chain dual uneven; do
    generate_shapes $shape 12 5 0.01 "${SEED:-101}" >model.cfm
    growth $shape model.cfm
done
[ -z "${DATA:-}" ] || for name in metro/metro24 mesh/mesh12 sndlib/polska; do
    growth "${name#*/}" "$DATA/$name.cfm"
done
