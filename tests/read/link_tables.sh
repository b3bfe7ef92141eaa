#!/usr/bin/env bash
# Link tables in other tools' forms: one row for both directions, and columns under other names.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# From A to B, 1 + y/10 on `main` equals 2 + y/10 on `back` when 30 splits as 20 and 10. From B to
# A, the 6 have `main` alone, at 4 (1 + 6/12).
cat >net.cfm <<'END'
[model]
cost = bpr
alpha = 1
beta = 1
links = net.csv
[demands]
from,to,amount
A,B,30
B,A,6
END
printf '%s\n' ID,a_node,b_node,Dir,AB_Time,BA_Time,capacity_ab,capacity_ba \
    main,A,B,0,1,4,10,12 back,B,A,-1,,2,,20 >net.csv
expect 0 chainflow solve net.cfm --gap 1e-12 -o out --report --select-link main --write-routes
[ "$(cut -d, -f1-3 out/links.csv | tr '\n' ' ')" = "id,from,to main,A,B back,B,A " ] ||
    fail "the result's rows are not the table's"
for triple in "main flow 26" "main flow_ab 20" "main flow_ba 6" "main time_ab 3" "main time_ba 6" \
    "main load 2" "back flow 10" "back flow_ab 0" "back flow_ba 10" "back time_ba 3"; do
    set -- $triple
    near "$(cell out/links.csv "$1" "$2")" "$3" 1e-9
done
near "$(cell out/links.csv main time)" 3.692307692308 1e-9
[ -z "$(cell out/links.csv back time_ab)" ] || fail "a way that is not there has a time"
holds out/routes.csv main:ba
near "$(awk -F, 'NR > 1 { sum += $5 } END { print sum }' out/select_link.csv)" 26 1e-9
expect 0 chainflow verify net.cfm out

rm out/routes.csv
expect 0 chainflow verify net.cfm out
cp -r out wrong
sed -i 's/^main,A,B,[^,]*/main,A,B,27/' wrong/links.csv
! chainflow verify net.cfm wrong 2>stderr >stdout || fail "a wrong sum is verified"
holds stderr "its two directions add up to"

# A limit of 18 holds each way. It leaves 2.8 against 3.2, and so has a price of 0.4 from A to B.
expect 0 chainflow solve net.cfm --set limit=18 --gap 1e-10 -o capped
near "$(cell capped/links.csv main price_ab)" 0.4 1e-4
at_most "$(cell capped/links.csv main price_ba)" 1e-6
expect 0 chainflow verify net.cfm capped --set limit=18
expect 0 chainflow solve net.cfm --set limit=18 --warm-start capped

expect 0 chainflow convert net.cfm copy.cfm
expect 0 chainflow solve copy.cfm --gap 1e-12 -o again
cmp -s out/links.csv again/links.csv || fail "convert changed the result"
sed 's/^main:ba,B,A/main:ba,A,B/' copy.cfm >bad.cfm
expect 2 chainflow check bad.cfm
holds stderr "does not lead the opposite way"

# Without Dir, the filled cells show the ways; here in a spreadsheet's form, under other names.
printf '%s\r\n' 'Nr;Von;Nach;AB_T0;BA_T0;KapHin;KapRueck;time' 'main;A;B;1,0;4;10;12;' \
    'back;B;A;;2,0;;20;' >net.csv
names='id:Nr|from:Von|to:Nach|time:T0|capacity_ab:KapHin|capacity_ba:KapRueck'
expect 0 chainflow solve net.cfm --set "csv_columns=$names" --gap 1e-12 -o named
cmp -s out/links.csv named/links.csv || fail "the names changed the result"
expect 0 chainflow check net.cfm --set "csv_columns=$names"
holds stdout "Von (as from)"
expect 2 chainflow check net.cfm --set "csv_columns=$names|alpha:Alfa"
holds stderr "the column 'Alfa', which no table has"
expect 2 chainflow check net.cfm --set csv_columns=Von
holds stderr "write OURS:THEIRS"

# The names are for the model's tables, and leave saved results alone.
printf 'from,to,flow\nA,B,30\nB,A,6\n' >trips.csv
expect 0 chainflow verify net.cfm named --set "csv_columns=$names|amount:flow" --set demands=trips.csv

printf '%s\n' id,a_node,b_node,dir,time,capacity main,A,B,0,1,10 back,A,B,2,1,10 >net.csv
expect 2 chainflow check net.cfm
holds stderr "net.csv:3: '2' in the column 'dir'"
printf '%s\n' id,from,to,direction,time,capacity,TOLLGRP,b e,A,B,EB,1,10,1,7 w,B,A,WB,1,6,1,7 >net.csv
expect 0 chainflow solve net.cfm --json
near "$(key objective)" 84 1e-9
! grep -q warning stderr || fail "harmless columns get a warning"

printf '%s\n' '[model]' 'cost = bpr' '[links]' id,from,to,Dir,time,capacity,count 1,A,B,0,4,900,800 \
    '[demands]' from,to,amount A,B,700 >counted.cfm
expect 0 chainflow solve counted.cfm
holds stderr "have one count, which is taken for each"
