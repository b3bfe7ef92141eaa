#!/usr/bin/env bash
# Forecasts, few callers and retries, and what is refused of mixed calls, minutes and failures.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# model DEMAND_COLUMN CELL [MORE]: the demand is on line 10.
model() {
    printf '[model]\ncost = overflow\nloss = 0.01\n[links]\nid,from,to,cost\nAB,A,B,1\nBA,B,A,1\n[demands]\n' >m.cfm
    printf "from,to,amount,$1\nA,B,5,$2\n${3:-}" >>m.cfm
}

# refused CAUSE OPTION...
refused() {
    for command in check design; do
        expect 2 chainflow $command m.cfm "${@:2}"
        holds stderr "$1"
    done
}
for width in 0 1.5 -1 3000; do model bandwidth $width && refused "m.cfm:10: the bandwidth of demand 'A-B' is $width"; done
for sources in 0 4 5; do model sources $sources && refused "m.cfm:10: demand 'A-B' has $sources sources for 5 erlangs"; done
model sources 9 && refused "m.cfm:10: demand 'A-B' has both" --set peakedness=2
model peakedness 0 && refused "m.cfm:10: the peakedness"
model peakedness 1 && refused "needs the setting hour_weight" --set cost_per_minute=0.1
refused "an hour that the demands do not have" --set hour_weight:night=3
refused "survive is 'tandems'" --set survive=tandems
refused "failure_loss" --set survive=links --set failure_loss=5
model peakedness 1 '[failures]\nid,links\nf,AB|BX\n' && refused "m.cfm:13: the model has no link 'BX'"
model peakedness 1 '[failures]\nid,nodes\nf,\n' && refused "m.cfm:13: nothing fails in failure 'f'"
model peakedness 1 '[failures]\nid,nodes,loss\nf,A,2\n' && refused "m.cfm:13: the loss of failure 'f'"
model peakedness 1 && expect 2 chainflow design m.cfm --set installed=9 --set max_circuits=8
holds stderr "m.cfm:6: link 'AB' has 9 circuits installed"

# solve refuses each by name, and says how to go on.
for column in bandwidth peakedness sources; do
    model $column 8 && expect 2 chainflow solve m.cfm
    holds stderr "m.cfm:10: chain flows cannot allow for '$column'"
    expect 0 chainflow solve m.cfm --set ignore=$column
done
model bandwidth 1 && expect 0 chainflow solve m.cfm
for setting in installed=1 cost_per_minute=1 survive=links; do
    expect 2 chainflow solve m.cfm --set $setting --set hour_weight=1
    holds stderr "'${setting%=*}'"
done
model bandwidth 2 '[failures]\nid,links,nodes\nf,AB,\ng,,B\n'
expect 0 chainflow convert m.cfm copy.cfm
expect 0 chainflow evaluate copy.cfm --set installed=20 --set survive=links -o out --json
holds stderr "in 2 case(s) a failure leaves a demand without any route"
[ "$(cut -d, -f1,2 out/failures.csv | xargs)" = "id,amount_cut_off f,5 g,5 AB,5 BA,0" ] || fail "$(cat out/failures.csv)"
near "$(key worst_loss)" 0.018384570336648 1e-9 # Erlang's loss on 10 circuits
near "$(key objective)" 0 0
expect 0 chainflow solve copy.cfm --set ignore=failures,bandwidth
expect 0 chainflow solve copy.cfm --set ignore=failures --cost linear --set linear=1
holds stderr "'bandwidth' is for telephone networks"

# A matrix of ones becomes the product of its totals, over their sum.
totals() {
    printf '[model]\ncost = linear\nlinear = 1\ntwo_way = true\n[nodes]\nid,originating,terminating\n%b\n' "$1" >m.cfm
    printf '[links]\nfrom,to\nA,C\nB,C\nC,D\n[demands]\nfrom,to,amount\nA,C,1\nA,D,1\nB,C,1\nB,D,%s\n' "${2:-1}" >>m.cfm
}
amounts() {
    expect 0 chainflow solve m.cfm --write-demands --write-routes -o out "${@:2}"
    [ "$(awk -F, 'NR > 1 { printf "%.8g ", $4 }' out/demands.csv)" = "$1 " ] || fail "$(cat out/demands.csv)"
}
totals 'A,30\nB,10\nC,,8\nD,,32' && amounts "6 24 2 8" && amounts "12 48 4 16" --set demand_scale=2
expect 0 chainflow verify m.cfm out --set demand_scale=2
totals 'A,30\nB\nC\nD' && amounts "15 15 1 1"
totals 'A,30\nB,10\nC,,8\nD,,32.01' && expect 0 chainflow check m.cfm && holds stderr "do not quite agree"
totals 'A,30\nB,10\nC,,8\nD,,36' && refused "terminating is 44 at 'C', 'D'"
totals 'A,30\nB,10\nC,,8\nD,,32' 0 && refused "m.cfm:10: the totals cannot be met: terminating is 32 at 'D', but"
totals 'A,30\nB,10\nC,5\nD' && refused "originating is 5 at 'C'"

# Engset's formula for 4 callers on 2 circuits, where an idle caller offers 1: the states weigh 1, 4 and 6.
expect 0 chainflow erlang --traffic 2 --sources 4 --circuits 2 --json
near "$(key time_congestion)" 0.545454545454545 1e-12
near "$(key call_congestion)" 0.428571428571429 1e-12
near "$(key carried)" 1.45454545454545 1e-12
loss=$(key loss)
expect 0 chainflow erlang --loss "$loss" --sources 4 --circuits 2 --json
near "$(key traffic)" 2 1e-9
expect 0 chainflow erlang --carried 1.45454545454545 --sources 4 --circuits 2 --json
near "$(key traffic)" 2 1e-9
expect 0 chainflow erlang --traffic 2 --sources 4 --loss 1e-9 --json
near "$(key whole_circuits)" 4 0
# One circuit blocks half of 1 erlang of attempts. If half of those return, 0.75 were fresh.
expect 0 chainflow erlang --traffic 0.75 --retry 0.5 --circuits 1 --json
near "$(key loss)" 0.5 1e-12
near "$(key abandoned)" 0.333333333333333 1e-12
expect 0 chainflow erlang --loss 0.5 --retry 50% --circuits 1 --json
near "$(key traffic)" 0.75 1e-12
expect 0 chainflow erlang --loss 0.5 --retry 0.5 --traffic 0.75 --json
near "$(key circuits)" 1 1e-9
for flags in "--sources 3" "--sources 4.5" "--retry 1.5" "--retry 1" "--sources 9 --retry 0.1" \
    "--sources 9 --peakedness 2"; do
    expect 2 chainflow erlang --traffic 3 --circuits 2 $flags
done
