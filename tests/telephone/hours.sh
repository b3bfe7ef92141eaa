#!/usr/bin/env bash
# Busy hours, reserves and alternates in files and on the command line.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# refused TEXT COMMAND...
refused() {
    expect 2 chainflow "${@:2}"
    holds stderr "$1"
}

cat >net.cfm <<END
[model]
cost = overflow
loss = 0.02
[links]
id,from,to,cost,circuits
AB,A,B,1,15
BC,B,C,1,3
END
printf '[demands]\nid,from,to,amount:day,amount:night\nA-B,A,B,8.108,0\nB-C,B,C,1,10.4\n' |
    cat net.cfm - >hours.cfm
printf ',B,C\nA,8.108,\nB,,1\n' >day.csv
printf 'from,to,amount\nB,C,10.4\n' >night.csv

# Each hour has Erlang's loss, in whichever way the hours are given.
expect 0 chainflow convert net.cfm converted.cfm --demand day=day.csv --demand night=night.csv
for model in hours.cfm converted.cfm "net.cfm --demand day=day.csv --demand night=night.csv"; do
    expect 0 chainflow evaluate $model -o out --report
    near "$(cell out/demands.csv A-B loss:day)" 0.01 1e-3
    near "$(cell out/demands.csv B-C loss:day)" 0.0625 1e-9
    near "$(cell out/demands.csv B-C loss)" 0.741142116193508 1e-9
    near "$(cell out/hours.csv night mean_loss)" 0.741142116193508 1e-9
    [ -z "$(cell out/demands.csv A-B loss:night)" ] || fail "an hour without traffic has a loss"
done
holds out/report.html '{"name":"hours"'
holds out/report.html 'id="overload"'
overload_loss=$(key overload_loss out/summary.json)
expect 0 chainflow evaluate hours.cfm --set demand_scale=1.1 --json
near "$overload_loss" "$(key mean_loss)" 1e-6
expect 0 chainflow simulate hours.cfm -o out
near "$(cell out/demands.csv B-C loss:day)" 0.0625 0.1
near "$(cell out/demands.csv B-C loss:night)" 0.7411 0.01

expect 0 chainflow check hours.cfm
refused "choose one with the setting hour" solve hours.cfm
expect 0 chainflow solve hours.cfm --set hour=night --json -o flows
near "$(key demand_read)" 10.4 1e-12
expect 0 chainflow verify hours.cfm flows --set hour=night
refused "no hour 'noon'; they have day, night" evaluate hours.cfm --set hour=noon

sed 's/,8.108,0$/,8.108,/' hours.cfm >bad.cfm
refused "bad.cfm:10: demand 'A-B' has no amount:night" design bad.cfm
sed 's/,10.4$/,-1/' hours.cfm >bad.cfm
refused "bad.cfm:11: the amount:night of demand 'B-C' is -1" check bad.cfm
refused "night.csv: this table has no hour" check net.cfm --demand day=day.csv --demand night.csv
refused "the hour 'day' has a table already" check net.cfm --demand day=day.csv --demand day=night.csv

printf 'id,circuits,reserve\nAB,15,0\nBC,3,-1\n' >circuits.csv
refused "circuits.csv:3: the link 'BC' has reserve = -1" simulate hours.cfm circuits.csv
sed 's/cost,circuits$/&,reserve/; s/^BC,.*/&,-2/' hours.cfm >bad.cfm
refused "bad.cfm:7:" check bad.cfm

printf '[demands]\nfrom,to,amount\nA,C,2\n' | cat net.cfm - >far.cfm
refused "alternates = K" design far.cfm
expect 0 chainflow evaluate far.cfm --set alternates=0 -o out
holds out/routes.csv "A-C,AB|BC"
expect 0 chainflow convert far.cfm listed.cfm --set alternates=0
holds listed.cfm "AB|BC"
! grep -q alternates listed.cfm || fail "a file that lists its routes still asks for them"
sed '2a demand_scale = 2' hours.cfm >scaled.cfm
expect 0 chainflow evaluate scaled.cfm --set demand_scale=1.1
holds stderr "scaled.cfm:3: demand_scale = 1.1 takes the place of this file's 2"
sed '2a alternates = 1000000' far.cfm >bad.cfm
refused "bad.cfm:3: alternates is 1000000" design bad.cfm

# A design's circuits are for the routes that it kept.
expect 0 chainflow design "$models/mesh.cfm" --choose-routes --effort 0.1 --holding-times 1000 -o plan
expect 0 chainflow evaluate "$models/mesh.cfm" plan/links.csv
holds stderr "give plan/design.cfm as the model"
refused "part of the input" design plan/design.cfm --effort 0 --holding-times 1000 -o plan
