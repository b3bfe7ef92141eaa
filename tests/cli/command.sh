#!/usr/bin/env bash
# solve, check, compare and verify: their exit codes, output and files.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

expect 0 chainflow --help
holds stdout "chainflow solve"
expect 0 chainflow solve --help
holds stdout "--max-iterations"
expect 0 chainflow --version
expect 2 chainflow
expect 2 chainflow slove
expect 2 chainflow solve
expect 2 chainflow solve missing.cfm
holds stderr "missing.cfm: cannot open"
for flags in --nonsense "--gap x" "--method newton" "--set loss" "--set los=0.1" "-o" extra; do
    expect 2 chainflow solve "$models/triangle.cfm" $flags
done
expect 2 chainflow check "$models/triangle.cfm" --method berry

expect 0 chainflow check "$models/metro.cfm"
holds stdout "380 demands"

expect 0 chainflow solve "$models/two-roads.cfm" --json --gap 1e-12 -o deep/roads
[ "$(head -c 1 stdout)$(tail -n 1 stdout)" = "{}" ] || fail "--json printed more than JSON"
near "$(key objective)" 43.6666666666667 1e-12
for name in status gap iterations seconds method start variables blocks; do
    [ -n "$(key $name deep/roads/summary.json)" ] || fail "the summary lacks $name"
done
holds deep/roads/links.csv "id,from,to,flow,marginal_cost"
holds deep/roads/demands.csv "id,from,to,amount,marginal_cost"
holds deep/roads/routes.csv "demand,links,flow,marginal_cost,dual"
holds deep/roads/convergence.csv "iteration,seconds,objective,gap"
expect 0 chainflow solve "$models/two-roads.cfm" --cost linear --json
near "$(key objective)" 10 0

expect 0 chainflow solve "$models/metro.cfm" -o metro
holds stdout "stationary"
holds metro/links.csv "id,from,to,flow,marginal_cost,circuits"
expect 0 chainflow verify "$models/metro.cfm" metro
expect 1 chainflow verify "$models/metro.cfm" metro --gap 1e-12
expect 1 chainflow verify "$models/metro.cfm" metro --set dimensioning=berry
expect 1 chainflow verify "$models/triangle.cfm" metro
expect 2 chainflow verify "$models/metro.cfm" nowhere

# tampered FILE SED-SCRIPT CAUSE
tampered() {
    rm -rf copy
    cp -r metro copy
    sed -i "$2" "copy/$1"
    expect 1 chainflow verify "$models/metro.cfm" copy
    holds stderr "$3"
}
tampered routes.csv '2s/^\([^,]*,[^,]*\),[^,]*/\1,99/' "totals"
tampered routes.csv '2s/^\([^,]*,[^,]*\),[^,]*/\1,-1/' "outside its bounds"
tampered routes.csv '$d' "routes.csv has"
tampered links.csv '2s/^\([^,]*,[^,]*,[^,]*\),[^,]*/\1,99/' "the flow of link"
tampered summary.json 's/"objective": /&1/' "the objective is saved as"
tampered summary.json 's/"gap": .*/"gap": 0,/' "the gap is saved as"
tampered summary.json 's/stationary/optimal/' "not convex"

expect 4 chainflow solve "$models/metro.cfm" --max-iterations 2 -o early
[ "$(key status early/summary.json)" = limit ] || fail "the status is not limit"
expect 0 chainflow verify "$models/metro.cfm" early
expect 4 chainflow solve "$models/metro.cfm" --time-limit 0

sed 's/^A-B,A,B,20/A-B,A,B,nan/' "$models/triangle.cfm" >bad.cfm
expect 2 chainflow solve bad.cfm -o none
holds stderr "bad.cfm:18: "
[ ! -e none ] || fail "bad input left result files"

grep -v '^A-T,AT' "$models/triangle.cfm" >cut.cfm
expect 3 chainflow solve cut.cfm -o metro
holds stderr "A to T (45)"
[ "$(ls metro)" = summary.json ] || fail "files of two runs are mixed"

expect 0 chainflow compare "$models/triangle.cfm"
holds stdout "the methods agree"
expect 0 chainflow compare "$models/two-roads.cfm" --json
holds stdout '"agree": true'

# A setting that changes nothing says so.
expect 0 chainflow check "$models/city_net.tntp" --set alpha=0.5 --set dimensioning=ert \
    --set circuit_cost=1 --set limit=9000 --set toll_factor=1
holds stderr "'alpha' has no effect: it fills empty cells"
holds stderr "'dimensioning' has no effect on this model"
holds stderr "'circuit_cost' has no effect"
[ "$(grep -c "no effect" stderr)" = 3 ] || fail "a setting that counts was called idle"
expect 2 chainflow check "$models/town.cfm" --set module=30.5
expect 2 chainflow check "$models/city_net.tntp" --demand "$models/town-traffic.csv" --set decimal=dot
holds stderr "decimal is 'dot'"
