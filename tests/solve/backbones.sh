#!/usr/bin/env bash
# Data networks and elastic demand through the command, against values worked out by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# solves OBJECTIVE ARGUMENT...: into the folder `out`, which verify must accept.
solves() {
    local objective=$1
    shift
    expect 0 chainflow solve "$@" --gap 1e-9 --json -o out
    holds stdout '"status": "optimal"'
    near "$(key objective)" "$objective" 1e-7
    local model=()
    while [ $# -gt 0 ]; do
        case $1 in --method | --start | --threads) shift ;; *) model+=("$1") ;; esac
        shift
    done
    expect 0 chainflow verify "${model[0]}" out "${model[@]:1}"
}

# From A to C there are 10 direct and 20 through B, where B's own traffic takes a part.
cat >three.cfm <<'END'
[model]
cost = utilisation
[links]
id,from,to,capacity
ac,A,C,10
ab,A,B,100
bc,B,C,20
[demands]
id,from,to,amount
far,A,C,40
near,B,C,20
END
for routes in "" "--set alternates=1" "--set alternates=3 --set disjoint=true"; do
    read -ra options <<<"$routes"
    solves 2 three.cfm "${options[@]}"
    near "$(cell out/links.csv bc load)" 2 1e-7
    near "$(cell out/links.csv ab load)" 0.2 1e-7
    near "$(cell out/links.csv ac price)" 0.033333333333 1e-6
    solves 30 three.cfm "${options[@]}" --set cost=throughput
    near "$(cell out/links.csv bc price)" 1 1e-6
    solves "$(awk 'BEGIN { printf "%.15g", 2 * log(15) }')" three.cfm "${options[@]}" --set cost=fair
    near "$(cell out/demands.csv near carried)" 15 1e-4
    # The direct link is filled to a third, where its slope of 1 ends. The rest has 2 on the way round.
    solves 9.166666667 three.cfm "${options[@]}" --set cost=fortz_thorup --set demand_scale=0.125
    expect 0 chainflow check three.cfm "${options[@]}" --set cost=fair --derivatives
done
solves 4 three.cfm --set alternates=0
solves 2 three.cfm --set cost=utilization

# A saved answer that is not optimal, or does not fit, is turned down.
for cost in utilisation throughput fair; do
    expect 0 chainflow solve three.cfm --set cost=$cost -o out
    for capacity in 5 15; do
        sed "s/^ac,A,C,10/ac,A,C,$capacity/" three.cfm >other.cfm
        if chainflow verify other.cfm out --set cost=$cost >stdout 2>stderr; then
            fail "verify accepts $cost at a capacity of $capacity"
        fi
    done
done

expect 0 chainflow solve three.cfm --set cost=throughput
holds stdout "30, or 50% of the demand"
holds stdout "dearest links"

# Failures: without ab, 40 take the link of 10; without bc, B is cut off too.
solves 2 three.cfm --set survive=links
near "$(cell out/failures.csv ac objective)" 3 1e-7
near "$(cell out/failures.csv ab objective)" 4 1e-7
[ "$(cell out/failures.csv ab worst_link)" = ac ] || fail "the worst link without ab"
near "$(cell out/failures.csv bc amount_cut_off)" 20 0
expect 0 chainflow solve three.cfm --set survive=links
[ "$(grep -A 3 "worst of 3 failures" stdout | awk 'NR > 1 { printf "%s ", $3 }')" = "bc ab ac " ] ||
    fail "the failures are not ranked by what they cut off, and then by their objective"
holds stderr "1 failure(s) of links leave demand without any route"
expect 0 chainflow solve three.cfm --set survive=links --set cost=kleinrock --set demand_scale=0.3 -o out
[ "$(cell out/failures.csv ab status) $(cell out/failures.csv ac status)" = "infeasible optimal" ] ||
    fail "12 units do not fit on a link of 10, but 18 do on one of 20"
printf '[failures]\nid,links\nduct,ac|ab\n' | cat three.cfm - >duct.cfm
solves 2 duct.cfm
near "$(cell out/failures.csv duct objective)" 1 1e-7
near "$(cell out/failures.csv duct amount_cut_off)" 40 0

# Hours: the busiest is not the worst, since only B's traffic has no choice.
sed -e 's/^id,from,to,amount/id,from,to,amount:day,amount:night/' -e 's/^far.*/&,0/' -e 's/^near.*/&,50/' \
    three.cfm >hours.cfm
solves 2.5 hours.cfm
near "$(cell out/hours.csv day objective)" 2 1e-7
holds out/summary.json '"hour": "night"'
solves 2 hours.cfm --set hour=day

awk -v n=20 'BEGIN { print "[model]\ncost = utilisation\n[links]\nfrom,to,capacity"
    for (i = 0; i < n; i++) for (step = 1; step < n; step += 6) print i "," (i + step) % n "," 20 + i * step % 50
    print "[demands]\nfrom,to,amount:a,amount:b,amount:c"
    for (i = 0; i < n; i++) for (j = 0; j < n; j++) if (i != j) print i "," j "," i * j % 9 "," (i + j) % 7 "," j % 8 }' >made.cfm
for cost in utilisation throughput; do
    for threads in 1 3; do
        expect 0 chainflow solve made.cfm --set cost=$cost --set survive=links --threads $threads -o $threads
    done
    for file in links.csv hours.csv failures.csv restart.bin; do
        cmp 1/$file 3/$file || fail "$file depends on the threads under $cost"
    done
done

# The shortest route crosses between the only two disjoint ones. Of three routes, it is the first.
cat >trap.cfm <<'END'
[model]
cost = throughput
[links]
id,from,to,capacity,metric
sa,S,A,1,1
ab,A,B,1,1
bt,B,T,1,1
at,A,T,1,3
sb,S,B,1,4
st,S,T,1,9
[demands]
from,to,amount
S,T,9
END
listed() { awk -F , 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == "links") c = i; next } { printf "%s ", $c }' out/routes.csv; }
solves 2 trap.cfm --set alternates=2
[ "$(listed)" = "sa|ab|bt sa|at sb|bt " ] || fail "the three shortest are $(listed)"
solves 2 trap.cfm --set alternates=2 --set disjoint=true
[ "$(listed)" = "sa|ab|bt st " ] || fail "the disjoint ones are $(listed)"
solves 3 trap.cfm

sed 's/^ab,A,B,100/ab,A,B,-1/' three.cfm >bad.cfm
expect 2 chainflow solve bad.cfm
holds stderr "bad.cfm:6"
holds stderr "capacity"
sed 's/^ab,A,B,100/ab,A,B,/' three.cfm >bad.cfm
expect 2 chainflow solve bad.cfm
holds stderr "bad.cfm:6"
holds stderr "capacity"
{ cat three.cfm; echo back,C,A,1; } >bad.cfm
for cost in utilisation throughput; do
    expect 3 chainflow solve bad.cfm --set cost=$cost
    holds stderr "no route: C to A"
done
expect 2 chainflow solve three.cfm --set alternates=1 --method rosen
holds stderr "does not take any method but block"

# Elastic demand: at a time of 10 + y/10, the 400 (t/10)^-1 that travel are 156.155, or 50 (17^0.5 - 1).
# The other pair is not elastic.
cat >elastic.cfm <<'END'
[model]
cost = bpr
alpha = 1
beta = 1
[links]
id,from,to,time,capacity
one,A,B,10,50
two,A,B,10,50
on,B,C,1,1000
[demands]
id,from,to,amount,elasticity,reference_cost
free,A,B,400,1,10
bound,B,C,30,,
END
for way in "" "--set alternates=1" "--set alternates=1 --method berry" "--set alternates=1 --method rosen"; do
    read -ra options <<<"$way"
    expect 0 chainflow solve elastic.cfm "${options[@]}" --gap 1e-10 -o out
    near "$(cell out/demands.csv free carried)" 156.15528128 1e-4
    near "$(cell out/demands.csv bound carried)" 30 0
    expect 0 chainflow verify elastic.cfm out "${options[@]:0:2}"
    expect 0 chainflow check elastic.cfm "${options[@]:0:2}" --derivatives
done
sed 's/400,1,10/400,1,1000/' elastic.cfm >other.cfm
expect 0 chainflow solve other.cfm -o out
near "$(cell out/demands.csv free carried)" 400 1e-9
# Where next to nothing travels, the time is that of the empty road: 10, or ten times the reference.
sed 's/400,1,10/400,20,1/' elastic.cfm >other.cfm
expect 0 chainflow solve other.cfm -o out
at_most "$(cell out/demands.csv free carried)" 4e-6
expect 0 chainflow verify other.cfm out
sed 's/400,1,10/400,1,/' elastic.cfm >bad.cfm
expect 2 chainflow solve bad.cfm
holds stderr "bad.cfm:12"
holds stderr "reference_cost"

# Under Kleinrock's delay the marginal cost is c / (c - y)^2. It is 0.08 at half of each capacity,
# where 50 of the 400 are carried if that is 8 times the reference.
sed -e 's/^cost = bpr/cost = kleinrock/' -e '/^alpha/d' -e '/^beta/d' -e 's/400,1,10/400,1,0.01/' elastic.cfm >delay.cfm
sed 's/^bound,B,C,30/bound,B,C,3000/' delay.cfm >full.cfm
for routes in "" "--set alternates=1"; do
    read -ra options <<<"$routes"
    expect 0 chainflow solve delay.cfm "${options[@]}" --gap 1e-10 -o out
    near "$(cell out/demands.csv free carried)" 50 1e-4
    expect 0 chainflow verify delay.cfm out "${options[@]}"
    expect 3 chainflow solve full.cfm "${options[@]}" -o out
    expect 0 chainflow verify full.cfm out "${options[@]}"
done
