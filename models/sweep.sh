#!/usr/bin/env bash
# Solves a model once for each scenario with GNU Parallel, and gathers the summaries.
set -euo pipefail

if [ $# -lt 3 ]; then
    cat <<END
usage: sweep.sh MODEL SCENARIOS FOLDER [GNU Parallel's options, such as --sshloginfile hosts]

Each line of SCENARIOS is a name and then options for chainflow. The table is FOLDER/sweep.csv.
Run the same line again to go on after an interruption. COMMAND=design runs that instead of solve.
END
    [ "${1:-}" = --help ] || exit 2
    exit 0
fi
model=$1 scenarios=$2 folder=$3
shift 3
mkdir -p "$folder/summaries"

listed() { tr -d '\r' <"$scenarios" | tr '\t' ' ' | awk 'NF && $1 !~ /^#/'; }

# What a scenario's summary is the answer to. Tables that the model only names are not in it.
checksum=$(find -L "$model" -maxdepth 1 -type f -exec cksum {} + | sort | cksum)
recipe() { echo "${COMMAND:-solve} $checksum $1"; }

# finished NAME OPTIONS: it has a status other than interrupted, and not from another recipe.
finished() {
    local summary=$folder/summaries/$1
    grep -sq '"status": "[^i]\|"status": "infeasible' "$summary.out" &&
        { [ ! -e "$summary.recipe" ] || [ "$(cat "$summary.recipe")" = "$(recipe "$2")" ]; }
}

if listed | awk '$1 !~ /^[A-Za-z0-9_][A-Za-z0-9_.-]*$/ || seen[$1]++' | grep . >&2; then
    echo "$scenarios: names must differ, and hold only letters, digits and _ . -" >&2
    exit 2
fi

# The summary comes back on standard output, so it reaches this machine from any other.
listed | while read -r name options; do
    ! finished "$name" "$options" || continue
    rm -f "$folder/summaries/$name.out"
    recipe "$options" >"$folder/summaries/$name.recipe"
    printf '%s\t%s --json -q --threads 1 %s\n' "$name" \
        "$(printf '%q ' chainflow "${COMMAND:-solve}" "$model" -o "$folder/$name")" "$options"
done | parallel --colsep '\t' --results "$folder/summaries/{1}.out" "$@" eval {2} >/dev/null || true

keys=(status objective gap iterations seconds)
unfinished=0
while read -r name options; do
    summary=$folder/summaries/$name.out
    if ! finished "$name" "$options"; then
        unfinished=1
        echo "$name is unfinished. $(tail -n 1 "$summary.err" 2>/dev/null)" >&2
    fi
    printf '%s' "$name"
    for key in "${keys[@]}"; do
        printf ',%s' "$(sed -n "s/^ *\"$key\": \"\{0,1\}\([^\",]*\).*/\1/p" "$summary" 2>/dev/null)"
    done
    echo
done < <(listed) >"$folder/rows"
(IFS=, && echo "scenario,${keys[*]}" && cat "$folder/rows") >"$folder/sweep.csv"
rm "$folder/rows"
cat "$folder/sweep.csv"
exit $unfinished
