#!/usr/bin/env bash
# chainflow diff: changes that can be worked out by hand, and runs that cannot be compared.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# cell FOLDER LINK COLUMN
cell() {
    awk -F, -v id="$2" -v name="$3" 'NR == 1 { for (c = 1; c <= NF; c++) if ($c == name) at = c }
        $1 == id { print at ? $at : "no such column" }' "$1/links.csv"
}
# is FOLDER LINK COLUMN=VALUE...
is() {
    local pair found
    for pair in "${@:3}"; do
        found=$(cell "$1" "$2" "${pair%=*}")
        [ "$found" = "${pair#*=}" ] || fail "link $2 has ${pair%=*} = '$found', not '${pair#*=}'"
    done
}

# Times are constant, so all traffic takes the quickest way. The bypass replaces the lane.
cat >base.cfm <<'EOF'
[model]
cost = bpr
alpha = 0
capacity = 100
[classes]
id,pce
car,1
Big-truck,2
[nodes]
id,x,y,transit
Z,-1,0,false
A,0,0,
B,1,0,
[links]
id,from,to,time,allowed,reverse_of
in,Z,A,1,,
main,A,B,4,,
main:ba,B,A,4,,main
lane,B,A,3,,
[demands]
class,from,to,amount
car,Z,B,30
Big-truck,Z,B,5
car,B,A,7
EOF
sed -e 's/^lane.*/bypass,A,B,2,car,/' -e 's/^car,Z,B,30/car,Z,B,80/' base.cfm >other.cfm
for run in base other; do expect 0 chainflow solve $run.cfm -o $run; done
for model in base other; do
    expect 0 chainflow diff $model.cfm base other -o change --report --json
    is change main present=both flow_base=40 flow_other=17 flow_change=-23 flow_change_ab=-30 \
        flow_change_ba=7 flow_change:car=-23 flow_change:Big-truck=0 flow_change_ba:car=7 time_change=0
    is change lane present=base flow_base=7 flow_other= flow_change=-7 time_change=
    is change bypass present=other flow_base= flow_other=80 flow_change=80 flow_change:car=80 connector=0
    is change in flow_change=50 connector=1
done
for pair in links=4 links_only_base=1 links_only_other=1 links_gaining=1 links_losing=2 base=base; do
    [ "$(key "${pair%=*}")" = "${pair#*=}" ] || fail "the summary lacks $pair"
done
near "$(key largest_loss)" 23 1e-12
near "$(key demand_loaded_change)" 50 1e-12
near "$(key vehicle_time_change)" $((80 * 3 + 5 * 5 + 7 * 4 - 35 * 5 - 7 * 3)) 1e-12
holds change/links.geojson '"id":"lane","from":"B","to":"A","present":"base"'
holds change/report.html '<section id="totals">'

expect 0 chainflow diff base.cfm base other
grep -qE 'absent +80 +\+80 +link bypass, A to B' stdout || fail "the largest gain is not printed"
! grep -F 'link in,' stdout || fail "a connector is ranked"

# A run without rows for both directions, and without classes.
sed -e '/^main:ba/d' -e '/^\[classes/,/^Big-truck,2/d' -e 's/^\(class\|car\|Big-truck\),//' base.cfm >plain.cfm
expect 0 chainflow solve plain.cfm -o plain
expect 0 chainflow diff plain.cfm plain other -o mixed
holds stderr "only the other run has the column 'flow:car'"
is mixed main flow_change_ab=-25 flow_change_ba=7

# Circuits, and a gzipped table.
for circuits in 12 15; do
    printf 'id,circuits\nAB,%s\nAT,9\nTB,8\nAC,5\nTC,7\n' $circuits >circuits.csv
    expect 0 chainflow evaluate "$models/triangle.cfm" circuits.csv -o calls$circuits
done
gzip calls15/links.csv
expect 0 chainflow diff "$models/triangle.cfm" calls12 calls15 -o calls --json --report
is calls AB circuits_change=3
near "$(key circuits_change)" 3 1e-12

expect 4 chainflow solve "$models/city_net.tntp" --max-iterations 1 -o early
expect 0 chainflow diff "$models/city_net.tntp" early early --json
holds stderr "stopped early"
[ "$(key links_gaining)$(key links_losing)" = 00 ] || fail "a run differs from itself"

# refused MESSAGE ARGUMENT...
refused() {
    expect 2 chainflow diff "${@:2}"
    holds stderr "$1"
}
# damaged MESSAGE SED-SCRIPT
damaged() {
    rm -rf damaged && cp -r plain damaged
    sed "$2" plain/links.csv >damaged/links.csv
    refused "$1" base.cfm base damaged -o none
    [ ! -e none ] || fail "a refused diff wrote files"
}
damaged "damaged/links.csv:3: the link 'main' leads from 'B' to 'A' here, but from 'A' to 'B' in base/links.csv:3" \
    's/^main,A,B/main,B,A/'
damaged "damaged/links.csv:4: the link 'main' has a row already, on line 3" 's/^lane/main/'
damaged "damaged/links.csv:3:" 's/^main,A,B,35/main,A,B,many/'
damaged "damaged/links.csv:3:" 's/^main,A,B,35/main,A,B,/'
damaged "damaged/links.csv:3:" 's/^main,A,B,35/main,A,B,inf/'
damaged "the table has 2 rows, but its run had 3 links" '$d'
damaged "no link has the id of one in base/links.csv" '2,$s/^/x/'
refused "nowhere/summary.json" base.cfm base nowhere
refused "change/links.csv:1:" base.cfm base change
refused "the model has none of these links" "$models/triangle.cfm" base other
sed 's/^in,Z,A/in,Z,B/' base.cfm >moved.cfm
refused "base/links.csv:2: the link 'in' joins 'Z' and 'A' here" moved.cfm base other
refused "this model has no links" "$models/blend.lp" base other
expect 0 chainflow solve "$models/blend.lp" -o blend
refused "wrote no links.csv" base.cfm base blend
refused "expected 'MODEL BASE_DIR OTHER_DIR'" base.cfm base
for run in base other; do
    refused "would be overwritten" base.cfm base other -o ./$run/
    expect 0 chainflow verify $run.cfm $run
done
