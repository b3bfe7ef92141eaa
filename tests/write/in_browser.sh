#!/usr/bin/env bash
# Writes reports, and has browser/explore.js use them in Chromium.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
needs chromium
needs node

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
expect 0 chainflow solve "$models/city_net.tntp" --set limit=4000 -o city --report
expect 0 chainflow solve "$models/blend.lp" -o programme --report
expect 0 chainflow design "$models/town.cfm" --effort 0 --holding-times 200 -o town --report \
    --demand "day=$models/town-traffic.csv" --demand "night=$models/town-traffic.csv"

# A chain of links without coordinates: too long to draw, or short with ids that look like markup.
chain() { printf '[model]\ncost = linear\nlinear = 1\n[demands]\nfrom,to,amount\n0,2,5\n[links]\nid,from,to\n'; }
{ chain && for i in $(seq 99); do echo "L$i,$((i - 1)),$i"; done; } >long.cfm
{
    chain
    printf '"</script><img src=x>""'\''\\&amp;\342\200\250<!--",0,__proto__\nconstructor,__proto__,2\n'
} >'<b>marked.cfm'
expect 0 chainflow solve long.cfm -o long --report
expect 0 chainflow solve '<b>marked.cfm' -o marked --report

# As a notebook shows it.
{
    printf '<meta charset="utf-8"><iframe width="900" height="700" srcdoc="'
    sed -e 's/&/\&amp;/g' -e 's/"/\&quot;/g' roads/report.html
    echo '"></iframe>'
} >framed.html

timeout 300 node "$CHAINFLOW_SOURCE/tests/write/browser/explore.js"
