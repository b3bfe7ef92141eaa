#!/usr/bin/env bash
# Writes reports, and has browser/explore.js use them in Chromium.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
needs chromium
needs node
needs pdftotext

# Times are constant, so the flows follow from the table. `main` crosses the middle of the map.
cat >roads.cfm <<'EOF'
[model]
cost = bpr
alpha = 0
capacity = 100
[classes]
id,pce
car,1
truck,2
[nodes]
id,x,y,transit
Z,-3,1,false
W,-2,0,
E,2,0,
S,3,-1,
lost,,,
[links]
id,from,to,time,two_way,reverse_of,count
in,Z,W,1,,,
main,W,E,4,,,50
main:ba,E,W,5,,main,
spur,E,S,2,true,,
track,S,lost,3,,,
[demands]
class,from,to,amount
car,Z,S,30
truck,Z,E,20
car,Z,W,500
car,S,W,12
EOF
sed -e 's/^truck,Z,E,20/truck,Z,E,45/' -e 's/^car,S,W,12/car,S,W,2/' -e 's/^track,S,lost,3/bypass,Z,S,6/' \
    roads.cfm >changed.cfm
expect 0 chainflow solve roads.cfm -o roads --report --select-link spur
expect 0 chainflow solve changed.cfm -o changed
expect 0 chainflow diff roads.cfm roads changed -o change --report
expect 0 chainflow solve "$models/city_net.tntp" --set limit=4000 --write-turns -o city --report
expect 0 chainflow solve "$models/blend.lp" -o programme --report
expect 0 chainflow solve "$CHAINFLOW_SOURCE/tests/faults/counts-by-direction.cfm" --select-link 12:ba \
    -o counts --report

cat >square.cfm <<'EOF'
[model]
cost = bpr
time = 1
capacity = 50
capacity_scale = 2
[nodes]
id,x,y
A,0,0
B,1,0
C,1,1
D,0,1
[links]
id,from,to,reverse_of
south,A,B,
east,B,C,
north,C,D,
idle,D,C,north
[demands]
from,to,amount
A,D,60
EOF
expect 0 chainflow solve square.cfm --select-link idle -o square --report

cat >hours.cfm <<'EOF'
[model]
cost = overflow
loss = 0.01
[links]
id,from,to,cost,circuits
AB,A,B,1,18
BC,B,C,1,30
[demands]
from,to,amount:day,amount:night
A,B,10,4
A,C,1,14
[routes]
demand,links
A-B,AB
A-C,AB|BC
EOF
expect 0 chainflow evaluate hours.cfm --holding-times 0 -o hours --report
quickly=(--effort 0 --holding-times 100 --report)
expect 0 chainflow design "$models/town.cfm" "${quickly[@]}" -o town \
    --demand "day=$models/town-traffic.csv" --demand "night=$models/town-traffic.csv"
expect 0 chainflow design "$models/operator.cfm" "${quickly[@]}" -o operator --set cost_per_minute=0.002 \
    --set hour_weight=100 --set "failures=$models/operator-failures.csv" --set failure_loss=0.05
sed -E 's/(^|[,|:-])E([0-9])/\1Metropolitan exchange number \2/g' "$models/metro.cfm" >metro.cfm
expect 0 chainflow evaluate metro.cfm --set circuits=20 --holding-times 0 -o metro --report

# By day A to C fills both ways, and at night more is offered, but on the wide link to D.
cat >backbone.cfm <<'EOF'
[model]
survive = links
[links]
id,from,to,capacity
AB,A,B,10
BC,B,C,40
AC,A,C,20
CD,C,D,100
[demands]
from,to,amount:night,amount:day
A,C,5,45
C,D,80,2
EOF
for cost in utilisation throughput fair fortz_thorup; do
    expect 0 chainflow solve backbone.cfm --set cost=$cost -o $cost --report
done
expect 0 chainflow solve backbone.cfm --set cost=bpr --set time=1 --set limit=30 --set hour=day -o limited --report

# A chain of links without coordinates: too long to draw, or short with ids that look like markup.
chain() { printf '[model]\ncost = linear\nlinear = 1\n[demands]\nfrom,to,amount\n0,2,1234.44996\n[links]\nid,from,to\n'; }
{ chain && seq 20001 | awk '{ print "L" $1 "," $1 - 1 "," $1 }'; } >longer.cfm
head -n 107 longer.cfm >long.cfm
{
    chain
    printf '"</script><img src=x>""'\''\\&amp;\342\200\250<!--",0,__proto__\nconstructor,__proto__,2\n'
} >'<b>marked.cfm'
expect 0 chainflow solve long.cfm -o long --report
expect 0 chainflow solve longer.cfm -o longer --report
expect 0 chainflow solve '<b>marked.cfm' -o marked --report

# As a notebook shows it.
{
    printf '<meta charset="utf-8"><iframe width="900" height="700" srcdoc="'
    sed -e 's/&/\&amp;/g' -e 's/"/\&quot;/g' roads/report.html
    echo '"></iframe>'
} >framed.html

timeout 300 node "$CHAINFLOW_SOURCE/tests/write/browser/explore.js"
