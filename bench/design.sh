#!/usr/bin/env bash
# Whole-circuit designs against the textbook method, and how long they take.
. "$CHAINFLOW_SOURCE/bench/lib.sh"

# The most that any demand is over its target in a simulation's table, in standard errors.
worst_excess() {
    awk -F, 'NR > 1 && $8 > 0 { z = ($6 - $7) / $8; if (!n++ || z > worst) worst = z }
        END { print worst }' "$1/demands.csv"
}

# The error of evaluate against simulate in %, over the demands that lose a third of their target
# or more: its mean, root mean square, least and greatest.
analytic_error() {
    awk -F, 'NR == FNR { model[$1] = $6; next }
        FNR > 1 && $6 > $7 / 3 {
            e = 100 * (model[$1] / $6 - 1); n++; sum += e; squares += e * e
            if (e < low) low = e; if (e > high) high = e
        }
        END { printf "%+4.0f %4.0f %+4.0f %+4.0f", sum / n, sqrt(squares / n), low, high }' \
        "$1/demands.csv" "$2/demands.csv"
}

# compare NAME MODEL
compare() {
    local name=$1 model=$2
    timed "$name" chainflow design "$model" --json -o "$name.plan"
    timed textbook chainflow design "$model" --json --effort 0
    timed other chainflow design "$model" --json --from textbook
    timed "$name-two" chainflow simulate "$model" "$name.plan/links.csv" --json --seed 77 -o fresh
    timed analytic chainflow evaluate "$model" "$name.plan/links.csv" -o analytic
    local cost saving
    cost=$(key "$name" objective) saving=$(calc "100 * (1 - $cost / $(key textbook objective))")
    echo "$saving" >>savings
    printf '%-17s %-8s %9.0f %9.0f %6.2f %+9.2f %6.1f %7.1f %5.1f  %s\n' "$name" \
        "$(key "$name" status)" "$cost" "$(key textbook objective)" "$saving" \
        "$(calc "100 * ($(key other objective) / $cost - 1)")" "$(worst_excess fresh)" \
        "$(seconds "$name")" "$(calc "$(seconds "$name") / $(seconds "$name-two")")" \
        "$(analytic_error analytic fresh)"
}

printf '\n%-17s %-8s %9s %9s %6s %9s %6s %7s %5s  %s\n' network status design textbook saving \
    "from text" worst seconds "/sim" "evaluate's error, %"
printf '%-17s %-8s %9s %9s %6s %9s %6s %7s %5s  %s\n' "" "" "" "" % "book, %" s.e. "" "" \
    "mean  rms  min  max"
seed=0
for recipe in "10 2 12 0.01" "16 2 2 0.02" "20 3 8 0.002" "24 4 25 0.01" "32 3 1 0.005" \
    "40 4 4 0.05"; do
    generate_metro $recipe $((++seed)) >model.cfm
    compare "${recipe// /_}" model.cfm
done
awk '{ sum += $1 } END { printf "mean saving on the generated networks: %.2f%%\n", sum / NR }' savings
[ -n "${DATA:-}" ] || exit 0

compare metro24 "$DATA/metro/metro24.cfm"
compare metro62 "$DATA/metro/metro62.cfm"
compare polska "$DATA/sndlib/polska.cfm"
