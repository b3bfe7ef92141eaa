#!/usr/bin/env bash
# What the top of a report says: the scenario, the warnings and the headline, and no folder.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# top FOLDER: the text of the report down to the map, in the file top.
top() {
    sed -n '/^<title>/,/<noscript>/p' "$1/report.html" |
        sed -e 's/<\/d[td]>/ /g' -e 's/<[^>]*>//g' -e "s/&#39;/'/g" -e 's/&#8239;//g' >top
    ! grep -F -e "$PWD" -e private -e "$models" "$1/report.html" || fail "$1 names a folder"
}

# warns COUNT: the last command gave that many warnings, and top has each.
warns() {
    sed -n "s|$PWD/private/||g; /^warning: /p" stderr >warned
    [ "$(wc -l <warned)" = "$1" ] && [ "$(grep -c 'warning: ' top)" = "$1" ] || fail "not $1 warning(s)"
    while read -r warning; do holds top "$warning"; done <warned
}

mkdir -p private/net
here=$PWD/private
printf 'node_id\n1\n2\n' >private/net/node.csv
printf 'link_id,from_node_id,to_node_id,directed,free_flow_time,capacity\na,1,2,true,3,100\n' >private/net/link.csv
printf 'from,to,amount\n1,2,40\n' >private/trips.csv
expect 0 chainflow solve "$here/net/" --demand "$here/trips.csv" --set demand_scale=1.5 --gap 1e-9 \
    --threads 1 -o roads --report
top roads
holds roads/report.html '<title>net</title>'
holds top 'Settings: demand_scale = 1.5'
holds top 'Options: gap = 1e-9 demand = trips.csv'
holds top 'demand loaded 60 '

# One warning is of reading, and one of the run.
cat >private/limited.cfm <<'EOF'
[model]
cost = bpr
alpha = 0.15
ignore = nothing
[links]
id,from,to,time,capacity,limit
a,A,B,1,10,30
b,C,A,1,10,
[demands]
from,to,amount
A,B,20
B,C,1
EOF
expect 0 chainflow solve "$here/limited.cfm" --set unreachable=skip -o skipped --report
top skipped
warns 2
holds top 'In the file: alpha = 0.15'
holds top 'Not assigned: 0 within a zone, and 1 without a route.'

expect 3 chainflow solve "$here/limited.cfm" --set unreachable=skip --set demand_scale=2 -o none --report
top none
holds top 'infeasible: no flow meets all limits'
holds top 'demand read 42 '
! grep loaded top || fail "an infeasible run has loaded demand"

cp "$models/braess.cfm" private
expect 0 chainflow solve private/braess.cfm -o private/today/out
expect 4 chainflow solve private/braess.cfm --max-iterations 0 -o private/later/out
expect 0 chainflow diff "$here/braess.cfm" "$here/today/out" "$here/later/out/" -o change --report
top change
holds top 'from the base run today/out to the other run later/out'
holds top 'warning: links.csv: the other run stopped early'

# The worst hour moves when one link is widened.
printf '[model]\ncost = utilisation\n[links]\nid,from,to,capacity\na,A,B,10\nb,B,A,10\n' >peaks.cfm
printf '[demands]\nfrom,to,amount:day,amount:night\nA,B,8,1\nB,A,1,6\n' >>peaks.cfm
sed 's/^a,A,B,10/a,A,B,20/' peaks.cfm >wider.cfm
expect 0 chainflow solve peaks.cfm -o peaks
expect 0 chainflow solve wider.cfm -o wider --report
top wider
holds top 'This page is of the hour night, the worst of 2.'
expect 0 chainflow diff peaks.cfm peaks wider -o moved --report
top moved
warns 1
holds top "the base run is of the hour 'day', and the other of 'night'"

# A mesh without reserves has a congested state.
cp "$models"/mesh{.cfm,-morning.csv} private
expect 0 chainflow design "$here/mesh.cfm" --set demand_scale=30 --effort 0.01 --holding-times 20 -o mesh --report
top mesh
warns 2
holds top 'a congested second state'

# In a short simulation, some losses pass their targets by chance.
expect 0 chainflow design "$models/town.cfm" --effort 0.05 --holding-times 200 -o town
expect 0 chainflow simulate town/design.cfm "$PWD/town/links.csv" --holding-times 30 -o short --report
top short
above=$(awk -F, 'NR > 1 && $6 > $7' short/demands.csv | wc -l)
holds top 'demands over target 0 '
holds top " $above demand(s) pass it by less"
holds top 'circuits = links.csv'
