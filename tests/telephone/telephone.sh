#!/usr/bin/env bash
# design, evaluate, simulate and erlang.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
model=$models/triangle.cfm

expect 0 chainflow design "$model" --effort 0.1 -o plan
for text in "direct routes only" textbook "before rounding" "this design" "worst demands"; do
    holds stdout "$text"
done
[ "$(key status plan/summary.json)" = feasible ] || fail "the design is not feasible"
holds plan/links.csv "id,from,to,flow,marginal_cost,circuits"
holds plan/demands.csv "id,from,to,amount,marginal_cost,loss"

for command in evaluate simulate; do
    expect 0 chainflow $command "$model" plan/links.csv --json
    at_most "$(key worst_loss)" 0.013
    expect 0 chainflow $command "$model" plan/links.csv --json --set demand_scale=1.1 -o grown
    at_most 0.02 "$(key worst_loss)"
    holds grown/demands.csv "A-B,A,B,22"
    expect 2 chainflow $command "$model" plan/links.csv -o plan
    holds stderr "part of the input"
done

printf 'id,circuits\nAB,20\nAC,2.5\n' >circuits.csv
expect 2 chainflow evaluate "$model" circuits.csv
holds stderr "circuits.csv:3: the link 'AC' has circuits = 2.5"
printf 'id,circuits\nAB,20\n' >circuits.csv
expect 2 chainflow simulate "$model" circuits.csv
holds stderr "lacks link 'AC'"
expect 2 chainflow design "$models/two-roads.cfm"
expect 3 chainflow design "$model" --set max_circuits=20
holds stderr "demand 'A-T' loses"
expect 4 chainflow design "$model" --time-limit 0 -o hasty
holds hasty/links.csv circuits
expect 4 chainflow simulate "$model" plan/links.csv --holding-times 1e11 --time-limit 0.1

expect 0 chainflow erlang --traffic 800 --circuits 9 --json
near "$(key loss)" 0.988764186273013 1e-13
expect 0 chainflow erlang --traffic 10 --loss 2% --json
near "$(key whole_circuits)" 17 0
# 15 circuits lose 1% of 8.108 erlangs, and so carry 8.027.
expect 0 chainflow erlang --carried 8.027 --circuits 15 --json
near "$(key traffic)" 8.108 1e-4
near "$(key loss)" 0.01 1e-3
expect 0 chainflow erlang --carried 9.8 --loss 2% --json
near "$(key traffic)" 10 1e-12
near "$(key whole_circuits)" 17 0
expect 2 chainflow erlang --carried 15 --circuits 15
holds stderr "cannot carry"
expect 2 chainflow erlang --carried 8 --traffic 8 --circuits 15
expect 0 chainflow erlang --circuits 15 --loss 0.01 --peakedness 1.5
for flags in "--traffic 1" "--traffic 1 --loss 1" "--traffic -1 --loss 0.1" \
    "--traffic x --loss 0.1" "--traffic 1 --loss 0.1 --circuits 2" "--circuits 0 --loss 0.5"; do
    expect 2 chainflow erlang $flags
done
