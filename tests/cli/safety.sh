#!/usr/bin/env bash
# Input past the limits, users' text, failures while writing, and runs that are stopped.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

cp "$models/town.cfm" "$models/town-traffic.csv" .
expect 0 chainflow solve town.cfm -o wanted

expect 2 capped chainflow check <(tr '\0' x </dev/zero)
holds stderr ":1: the line is longer than the limit"
expect 2 capped chainflow check <(yes '')
holds stderr "longer than the limit of 50000000 lines"
truncate -s 3G huge.cfm
expect 2 capped chainflow check huge.cfm
holds stderr "larger than the limit"
{
    sed '/^A-B,AB/,$d' "$models/triangle.cfm"
    awk 'BEGIN { printf "A-B,AB"; for (i = 0; i < 100000; i++) printf "|AB"; print "" }'
} >long.cfm
expect 2 capped chainflow check long.cfm
holds stderr "the route is longer than the limit"

sed 's/^short/=1+1/; s/,short$/,=1+1/; s/^trips/\x1b[31m/' "$models/two-roads.cfm" >text.cfm
expect 0 chainflow solve text.cfm -o text
holds text/links.csv "'=1+1,A,B"
expect 0 chainflow verify text.cfm text
expect 2 chainflow solve text.cfm --set lower=-1
sed -i 's/,A,B,10$/,A,B,-10/' text.cfm
expect 2 chainflow solve text.cfm
holds stderr "demand '\\x1b[31m'"

# -5 is a number to a spreadsheet, but -5|-6 is a formula.
printf '[model]\ncost=linear\nlinear=1\n[links]\nid,from,to\n-5,A,B\n-6,B,C\n' >negative.cfm
printf '[demands]\nfrom,to,amount\nA,C,1\nA,B,1\n[routes]\ndemand,links\nA-C,-5|-6\nA-B,-5\n' >>negative.cfm
expect 0 chainflow solve negative.cfm -o negative
holds negative/routes.csv "A-C,'-5|-6,1"
holds negative/routes.csv "A-B,-5,1"
expect 0 chainflow verify negative.cfm negative
expect 0 chainflow convert negative.cfm guarded.cfm
holds guarded.cfm "A-C,'-5|-6"
expect 0 chainflow solve guarded.cfm --json
near "$(key objective)" 3 0

# The drafts of a killed run are cleared, but not those of a live one, nor other files.
touch negative/{links.csv.part0,skims.omx.part12,routes.csv.part0,links.csv.partial,notes.part0}
touch guarded.cfm.part3
expect 0 flock negative/routes.csv.part0 chainflow solve negative.cfm -o negative
expect 0 chainflow convert negative.cfm guarded.cfm
left=$(echo negative/*.part* guarded.cfm*)
[ "$left" = "negative/links.csv.partial negative/notes.part0 negative/routes.csv.part0 guarded.cfm" ] ||
    fail "the drafts are $left"

cp -r wanted kept
expect 1 bash -c 'ulimit -f 1; chainflow solve town.cfm --set demand_scale=2 -o wanted'
holds stderr "cannot write"
diff -r wanted kept || fail "a failed write changed the earlier result"
expect 1 bash -c 'chainflow solve town.cfm >/dev/full'
expect 1 bash -c 'set -o pipefail; (sleep 0.3; chainflow solve town.cfm) | true'
cp town-traffic.csv kept/demands.csv
expect 2 chainflow solve town.cfm --set demands=kept/demands.csv -o kept
cmp town-traffic.csv kept/demands.csv || fail "the model's input was overwritten"

expect 0 chainflow solve town.cfm -o .
cp town-traffic.csv report.html
expect 0 chainflow solve town.cfm -o . --report
holds stderr "it is now ./report.html.kept1"
cmp town-traffic.csv report.html.kept1 && [ ! -e links.csv.kept1 ] || fail "the wrong files were kept"

slow=("$models/metro.cfm" --set dimensioning=berry)
expect 4 timeout --preserve-status -s INT 1 chainflow solve "${slow[@]}" --method rosen -o stopped
[ "$(key status stopped/summary.json)" = interrupted ] || fail "the status is not interrupted"
expect 0 chainflow verify "${slow[@]}" stopped
expect 4 chainflow solve "$models/city_net.tntp" --max-iterations 1 -o early
expect 0 chainflow solve "${slow[@]}" --warm-start stopped -o later
near "$(sed -n 2p later/convergence.csv | cut -d, -f3)" "$(key objective stopped/summary.json)" 1e-12
expect 0 chainflow solve "$models/city_net.tntp" --warm-start early -o later
near "$(sed -n 2p later/convergence.csv | cut -d, -f3)" "$(key objective early/summary.json)" 1e-12
truncate -s -9 early/restart.bin
expect 2 chainflow solve "$models/city_net.tntp" --warm-start early
holds stderr "damaged"
