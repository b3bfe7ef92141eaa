#!/usr/bin/env bash
# The demands of the setting demand_model, which are worked out by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# The capacity adds up to 100. A, B and C send 30, 50 and 20, and take 30, 50 and 20.
cat >line.cfm <<'END'
[model]
cost = linear
linear = 1
demand_model = gravity
[nodes]
id
A
B
C
alone
[links]
id,from,to,capacity,two_way
AB,A,B,30,true
BC,B,C,20,false
CB,C,B,20,false
loop,C,C,500,false
END
gravity=(A-B,1.5 A-C,0.6 B-A,1.5 B-C,1 C-A,0.6 C-B,1)

# amounts FILE ID,AMOUNT...
amounts() {
    diff <(awk -F, 'NR > 1 { print $1 "," $4 + 0 }' "$1") <(printf '%s\n' "${@:2}") ||
        fail "the demands of $1 differ"
}

expect 0 chainflow solve line.cfm --json -o first --write-demands --write-routes --report
near "$(key objective)" 7.4 1e-12
amounts first/demands.csv "${gravity[@]}"
holds first/routes.csv 'A-C,AB|BC'
expect 0 chainflow verify line.cfm first
expect 0 chainflow solve line.cfm --json --warm-start first --set demand_scale=3
near "$(key objective)" 22.2 1e-12
expect 0 chainflow check line.cfm --json --cost kleinrock --set capacity_scale=2
near "$(key demand_read)" 6.2 1e-12

# One-way capacity counts at the origin where it leaves, and at the destination where it arrives.
grep -v '^CB' line.cfm >one-way.cfm
expect 0 chainflow solve one-way.cfm -o second --write-demands
amounts second/demands.csv A-B,1.125 A-C,0.75 B-A,1.875 B-C,1.25

expect 3 chainflow solve line.cfm --set demand_model=uniform
holds stderr "A to alone"
grep -v alone line.cfm >joined.cfm
expect 0 chainflow solve joined.cfm --set demand_model=uniform --json
near "$(key demand_read)" 6 0
near "$(key objective)" 8 0

expect 0 chainflow convert line.cfm listed.cfm
! grep -q demand_model listed.cfm || fail "the setting stands beside its demands"
expect 0 chainflow solve listed.cfm -o third --write-demands
cmp first/demands.csv third/demands.csv || fail "convert changes the demands"
expect 2 chainflow check listed.cfm --set demand_model=uniform
holds stderr "demand_model is for a model without demands, and this has 6"
printf 'from,to,amount\nA,B,2\n' >trips.csv
expect 2 chainflow check line.cfm --demand trips.csv
holds stderr "line.cfm:4: demand_model is for a model without demands"
expect 0 chainflow solve line.cfm --demand trips.csv --set demand_model=none --json
near "$(key objective)" 2 0

sed 's/B,30/B,/' line.cfm >gap.cfm
expect 2 chainflow check gap.cfm
holds stderr "gap.cfm:13: link 'AB' has no capacity"
expect 0 chainflow solve gap.cfm --set capacity=30 --json
near "$(key objective)" 7.4 1e-12
[ ! -s stderr ] || fail "the setting capacity is taken for idle"
sed 's/B,30/B,inf/' line.cfm >endless.cfm
expect 2 chainflow check endless.cfm
holds stderr "endless.cfm:13: the capacity of link 'AB' is inf"
sed 's/,[23]0,/,0,/' line.cfm >closed.cfm
expect 2 chainflow check closed.cfm
holds stderr "adds up to 0; give capacities, or set demand_model = uniform"
expect 2 chainflow check line.cfm --set demand_model=gravitation
expect 2 chainflow check "$models/blend.lp" --set demand_model=uniform
holds stderr "demand_model is for networks"
{ sed '/^A$/,$d' line.cfm; seq 7072; printf '[links]\nid,from,to\na,1,2\n'; } >vast.cfm
expect 2 capped chainflow check vast.cfm --set demand_model=uniform
holds stderr "would make 50006112 demands"

# A telephone network builds its links and routes for them, and its design lists them.
printf '[model]\ncost = overflow\nloss = 0.05\ndemand_model = uniform\n[nodes]\nid,x,y\nA,0,0\nB,1,0\n' \
    >calls.cfm
expect 0 chainflow design calls.cfm --effort 0.01 --holding-times 50 -o plan
holds plan/design.cfm B-A,B,A,1
expect 0 chainflow check plan/design.cfm --json
near "$(key demand_read)" 2 0
