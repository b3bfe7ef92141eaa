#!/usr/bin/env bash
# Small inputs with their right answers: those in tests/cases, or the folders given as arguments.
# Each has a case.json with
#   why        the reason for the answer
#   args       the command's arguments
#   flows      links' flows by id, to 0.01; the key "ID COLUMN" names another column
#   objective  to a millionth
#   refused    words of a refusal, which is then a right answer too
#   warned     words that must be among the messages
#   unsaid     words that must not
# A folder's answer must also pass verify, and be the same after convert.
[ $# -gt 0 ] || set -- "$CHAINFLOW_SOURCE"/tests/cases/*/
folders=()
for folder; do [[ $folder == /* ]] && folders+=("$folder") || folders+=("$PWD/$folder"); done
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# Prints a line of KEY, a tab and VALUE for each value of a case.json.
flatten() {
    awk '{ text = text $0 }
        END {
            while (match(text, /"([^"\\]|\\.)*"|[][{}:]|[-+.0-9eE]+/)) {
                token = substr(text, RSTART, RLENGTH)
                text = substr(text, RSTART + RLENGTH)
                gsub(/^"|"$/, "", token)
                if (RLENGTH == 1 && token ~ /[[{]/) depth++
                else if (RLENGTH == 1 && token ~ /[]}]/) depth--
                else if (depth == 1 && text ~ /^ *:/) key = token
                else if (RLENGTH > 1 || token != ":") print key "\t" token
            }
        }' "$1"
}

# said WORD...: whether the messages hold them all, in any case.
said() {
    local word messages
    messages=$(<stderr)
    for word; do [[ ${messages,,} == *"${word,,}"* ]] || return; done
}

# flows_are ID VALUE ID VALUE...
flows_are() {
    printf '%s\t%s\n' "$@" >right
    awk -F '\t' 'NR == FNR { right[$1] = $2; next }
        { count = split($0, cells, ",") }
        FNR == 1 { split($0, names, ","); next }
        { for (c = 2; c <= count; c++) found[cells[1] (names[c] == "flow" ? "" : " " names[c])] = cells[c] }
        END {
            for (id in right)
                if (found[id] !~ /^-?[0-9]/ || (found[id] - right[id]) ^ 2 > 1e-4) {
                    print "link " id " has \"" found[id] "\", not " right[id]
                    bad = 1
                }
            exit bad
        }' right out/links.csv
}

in_folder() { env -C "$folder" chainflow "$@"; }

run_case() {
    local key value args=() flows=() objective=() refused=() warned=() unsaid=() code=0 word
    while IFS=$'\t' read -r key value; do
        case $key in
        why) ;;
        args | flows | objective | refused | warned | unsaid) eval "$key+=(\"\$value\")" ;;
        *) fail "case.json has the unknown key '$key'" ;;
        esac
    done < <(flatten "$folder/case.json")
    local routes=--write-routes
    [ "${args[0]}" = solve ] || routes=
    in_folder "${args[@]}" --json -o "$scratch/out" --gap 1e-10 $routes >stdout 2>stderr || code=$?
    [ $code != 2 ] || [ ${#refused[@]} = 0 ] || ! said "${refused[@]}" || return 0
    [ $code = 0 ] || fail "exit $code"
    [ $((${#flows[@]} + ${#objective[@]} + ${#warned[@]})) -gt 0 ] || fail "it is not refused"
    said "${warned[@]}" || fail "the messages lack '${warned[*]}'"
    for word in "${unsaid[@]}"; do ! said "$word" || fail "the messages hold '$word'"; done
    [ ${#objective[@]} = 0 ] || near "$(key objective)" "${objective[0]}" 1e-6
    [ ${#flows[@]} = 0 ] || flows_are "${flows[@]}" || fail "the flows are wrong"

    [ -d "$folder/${args[1]}" ] || return 0
    expect 0 in_folder verify "${args[1]}" "$scratch/out" "${args[@]:2}"
    expect 0 in_folder convert "${args[1]}" "$scratch/copy.cfm" "${args[@]:2}"
    expect 0 chainflow solve copy.cfm -o again --gap 1e-10
    [ "$(<out/links.csv)" = "$(<again/links.csv)" ] || fail "convert changed the result"
}

failed=0
for folder in "${folders[@]}"; do
    (run_case) >report || { failed=$((failed + 1)) && echo "$folder" && cat report; }
done
echo "$((${#folders[@]} - failed)) passed, $failed failed"
[ $failed = 0 ]
