#!/usr/bin/env bash
# Solves a model once for each scenario with GNU Parallel, and gathers the summaries.
set -euo pipefail

task=
[ "${1:-}" != --task ] || { task=${2:-none} && shift $(($# > 1 ? 2 : 1)); }
if [ $# -lt 3 ] || ! [[ $task =~ ^([1-9][0-9]*)?$ ]]; then
    cat <<END
usage: sweep.sh MODEL SCENARIOS FOLDER [GNU Parallel's options, such as --sshloginfile hosts]
       sweep.sh --task N MODEL SCENARIOS FOLDER

Each line of SCENARIOS is a name and then options for chainflow. The table is FOLDER/sweep.csv.
Run the same line again to go on after an interruption. COMMAND=design runs that instead of solve.
--task runs only the Nth scenario, from 1, as a task of a job array does, and writes no table.
END
    [ "${1:-}" = --help ] || exit 2
    exit 0
fi
model=$1 scenarios=$2 folder=$3
shift 3
mkdir -p "$folder/summaries"

listed() { tr -d '\r' <"$scenarios" | tr '\t' ' ' | awk 'NF && $1 !~ /^#/'; }

# The checksums of those words of the input that name files, here or beside the model.
home=$([ -d "$model" ] && echo "$model" || dirname "$model")
named_files() {
    tr -d '\r' | tr '=|#"'\' '\n' | awk '{ $1 = $1; print; for (i = 1; NF > 1 && i <= NF; i++) print $i }' |
        while read -r word; do
            for file in "$word" "$word.gz" "$home/$word" "$home/$word.gz"; do
                [ ! -f "$file" ] || cksum <"$file"
            done
        done
}

# The model: a folder's files; or a file, the tables that it names, and its TNTP trips.
checksum=$({
    if [ -d "$model" ]; then
        (cd "$model" && find -L . -maxdepth 1 -type f ! -name 'slurm-*' -exec cksum {} +)
    else
        cksum <"$model"
        gzip -cdf <"$model" | { grep -aiE '^[[:blank:]"]*[a-z]+ *=' || true; } | named_files
        trips=$(basename "$model" .gz | sed -E 's/(.*)[nN][eE][tT](work|WORK)?/\1trips/')
        (cd "$home" && find -L . -maxdepth 1 -type f \( -iname "$trips" -o -iname "$trips.gz" \) \
            -exec cksum {} +)
    fi
} | LC_ALL=C sort | cksum)

# recipe OPTIONS: what a scenario's summary is the answer to.
recipe() { echo "${COMMAND:-solve} $checksum $(named_files <<<"$1" | cksum) $1"; }

# finished NAME OPTIONS: it has a status other than interrupted, and is known to be of this recipe.
finished() {
    local summary=$folder/summaries/$1
    grep -sq '"status": "[^i]\|"status": "infeasible' "$summary.out" &&
        [ "$(cat "$summary.recipe" 2>/dev/null)" = "$(recipe "$2")" ]
}

if listed | awk '$1 !~ /^[A-Za-z0-9_][A-Za-z0-9_.-]*$/ || seen[$1]++' | grep . >&2; then
    echo "$scenarios: names must differ, and hold only letters, digits and _ . -" >&2
    exit 2
fi

# For each unfinished scenario of the input, its name and its command.
commands() {
    while read -r name options; do
        ! finished "$name" "$options" || continue
        rm -f "$folder/summaries/$name.out"
        recipe "$options" >"$folder/summaries/$name.recipe"
        printf '%s\t%s --json -q --threads 1 %s\n' "$name" \
            "$(printf '%q ' chainflow "${COMMAND:-solve}" "$model" -o "$folder/$name")" "$options"
    done
}

if [ -n "$task" ]; then
    if ! read -r name options < <(listed | awk -v task="$task" 'NR == task'); then
        echo "$scenarios has no scenario $task, so there is nothing to do" >&2
        exit 0
    fi
    command=$(commands <<<"$name $options" | cut -f 2)
    [ -z "$command" ] || (eval "$command") >"$folder/summaries/$name.out" || true
    finished "$name" "$options"
    exit
fi

# The summary comes back on standard output, so it reaches this machine from any other.
listed | commands |
    parallel --colsep '\t' --results "$folder/summaries/{1}.out" "$@" eval {2} >/dev/null || true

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
