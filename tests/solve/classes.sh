#!/usr/bin/env bash
# Classes, turns, counts and skims through the command, against values worked out by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# Two roads from A to B, with times 10 + y/100 and 15 + y/100. The 200 trucks are 500 pce and must
# take the slow one. Cars pay 2 minutes of toll on the quick one, so 12 + x/100 = 15 + (2500 - x)/100
# puts 1,400 there. Then all take 1 minute to turn onto a last link of 5 + y/500.
cat >roads.cfm <<'END'
[model]
cost = bpr
alpha = 1
beta = 1
[classes]
id,pce,toll_factor
car,1,0.02
truck,2.5,0
[links]
id,from,to,time,capacity,length,toll:car,allowed,count
quick,A,B,10,1000,8,100,car,1500
slow,A,B,15,1500,9,,,700
last,B,C,5,2500,3,,,2200
[turns]
from_link,to_link,penalty
quick,last,1
slow,last,1
[demands]
class,from,to,amount
car,A,C,2000
truck,A,C,200
END
expect 0 chainflow solve roads.cfm --gap 1e-12 --json -o out --report --select-link slow \
    --skim cost --skim time --skim length --skim toll
near "$(cell out/links.csv quick flow)" 1400 1e-9
near "$(cell out/links.csv slow flow)" 1100 1e-9
near "$(cell out/links.csv slow flow:car)" 600 1e-9
near "$(cell out/links.csv slow flow:truck)" 200 1e-9
near "$(cell out/turns.csv slow,last,B flow)" 1100 1e-9
near "$(key vehicle_time)" $((1400 * 24 + 800 * 26 + 2200 * 11)) 1e-9
near "$(key vehicle_distance)" $((1400 * 8 + 800 * 9 + 2200 * 3)) 1e-9
near "$(key objective)" $((14000 + 9800 + 16500 + 6050 + 12500 + 6250 + 2800 + 2500)) 1e-9
near "$(cell out/skims.csv car,A,C cost)" 37 1e-9
near "$(cell out/skims.csv truck,A,C time)" 37 1e-9
near "$(cell out/skims.csv truck,A,C length)" 12 1e-9
holds out/skims.csv "truck,C,A,,,,"
near "$(awk -F , '$NF == "truck" { print $5 }' out/select_link.csv)" 200 1e-9
near "$(awk -F , '$NF == "car" { print $5 }' out/select_link.csv)" 600 1e-9

# The vehicles miss the counts by -100, 100 and 0.
near "$(key count_rmse)" "$(awk 'BEGIN { printf "%.12g", 100 * sqrt(20000 / 3) / (4400 / 3) }')" 1e-9
near "$(key count_r2)" "$(awk 'BEGIN { printf "%.12g", 314 ^ 2 / (338 * 296) }')" 1e-9
holds out/report.html '<svg id="counts"'
holds out/report.html "link slow: 800 assigned, 700 counted"
expect 0 chainflow verify roads.cfm out
expect 0 chainflow compare roads.cfm

# At the system optimum the marginal costs are equal: 12 + x/50 = 15 + (2500 - x)/50.
expect 0 chainflow solve roads.cfm --gap 1e-12 --set objective=system -o system
near "$(cell system/links.csv quick flow)" 1325 1e-9

expect 0 chainflow skim roads.cfm --skim time --skim toll -o free
near "$(cell free/skims.csv car,A,C time)" 16 1e-12
near "$(cell free/skims.csv car,A,C toll)" 100 1e-12
near "$(cell free/skims.csv truck,A,C time)" 21 1e-12

# A ban cuts off the trucks alone.
sed 's/^slow,last,1/slow,last,inf/' roads.cfm >banned.cfm
expect 3 chainflow solve banned.cfm --json
holds stdout truck
expect 0 chainflow solve banned.cfm --json --set unreachable=skip
near "$(key demand_unreachable)" 200 1e-12

# refused EDIT LINE TEXT
refused() {
    sed "$1" roads.cfm >bad.cfm
    expect 2 chainflow solve bad.cfm
    holds stderr "bad.cfm:$2"
    holds stderr "$3"
}
refused 's/^truck,2.5/truck,0/' 8 pce
refused 's/^truck,2.5/car,2.5/' 8 car
refused 's/^truck,A/lorry,A/' 21 "'lorry'"
refused 's/100,car,/100,car|bus,/' 11 "'bus'"
refused 's/toll:car/toll:bus/' "" toll:bus
refused 's/^slow,last,1/slow,last,-1/' 17 penalty
refused 's/^slow,last,1/slow,lost,1/' 17 lost
refused 's/^slow,last,1/last,slow,1/' 17 "cannot be made"
refused 's/^slow,last,1/quick,last,2/' 17 "has a row already"
sed 's/,700$/,-700/' roads.cfm >bad.cfm
expect 0 chainflow solve bad.cfm
holds stderr "warning: bad.cfm:12: '-700' in the column 'count'"
expect 2 chainflow solve roads.cfm --skim lenght -o bad
holds stderr "'length'"

# With the turn from `in` to `out` banned, the way round passes B twice and has four links.
cat >loop.cfm <<'END'
[model]
cost = linear
linear = 1
[links]
id,from,to,linear
in,A,B,
up,B,U,
down,U,B,
out,B,C,
far,A,C,9
[turns]
from_link,to_link,penalty
in,out,inf
[demands]
from,to,amount
A,C,10
END
expect 0 chainflow solve loop.cfm --json --write-routes --write-turns -o loop
near "$(key objective)" 40 1e-12
holds loop/routes.csv "in|up|down|out"
near "$(cell loop/turns.csv up,down,U flow)" 10 1e-12
for setting in max_links=3 u_turns=ban unlisted_turns=ban; do
    expect 0 chainflow solve loop.cfm --json --set $setting
    near "$(key objective)" 90 1e-12
done

# A listed route may not break a ban, whether or not the model lists turns.
printf '[routes]\ndemand,links\nA-C,in|out\n' | cat loop.cfm - >listed.cfm
expect 2 chainflow solve listed.cfm
holds stderr listed.cfm:19
printf '[routes]\ndemand,links\nA-C,in|up|down|out\n' | cat loop.cfm - | sed 11,13d >listed.cfm
expect 2 chainflow solve listed.cfm --set u_turns=ban
holds stderr listed.cfm:16

# The most classes that a model may have all get their columns.
{
    sed '/^\[turns/,$d' loop.cfm
    printf '[classes]\nid\n' && seq -f 'c%g' 64
    printf '[demands]\nclass,from,to,amount\n' && seq -f 'c%g,A,C,1' 64
} >many.cfm
expect 0 chainflow solve many.cfm --set limit=40 --set count=1 -o many
near "$(awk -F , 'NR == 1 { for (i = 1; i <= NF; i++) n += $i ~ /^(flow:|count$|price$)/; print n }' \
    many/links.csv)" 66 0
sed -i 's/^c64$/c64\nc65/' many.cfm
expect 2 chainflow solve many.cfm
holds stderr 64
