#!/usr/bin/env bash
# Each verdict rests on a proof that verify checks, whatever the method and the start.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
faults=$CHAINFLOW_SOURCE/tests/faults

for method in block berry rosen; do
    for start in auto cheapest equal; do
        how="--method $method --start $start"
        for model in "$faults"/unbounded*; do
            expect 2 chainflow solve "$model" $how -o none
            grep -qE "unbounded.* variable .* (rises|falls)" stderr || fail "no variable is named"
            [ ! -e none ] || fail "an unbounded model has files"
        done
        while read -r model optimum; do
            expect 0 chainflow solve "$faults/$model" $how --json -o far
            [ "$(key status)" = optimal ] || fail "$model is not optimal"
            # Beside costs of 1e7, so that 0 can be among the optima.
            near "$(awk "BEGIN { printf \"%.3f\", $(key objective) + 2e7 }")" $((optimum + 20000000)) 1e-6
            expect 0 chainflow verify "$faults/$model" far --gap 1e-6
        done <<END
far-optimum.cfm 0
far-optimum-2.cfm 5000000
far-optimum.lp -10000000
END
    done
done

for model in limit-of-zero.cfm denormal.cfm; do
    expect 0 chainflow solve "$faults/$model" -o edge
    expect 0 chainflow verify "$faults/$model" edge --gap 1e-6
done

# A point that hides a falling cost behind a large one is not optimal, whatever its summary says.
expect 4 chainflow solve "$faults/far-optimum-2.cfm" --start cheapest --max-iterations 0 --json -o hidden
sed -i 's/"status": "limit"/"status": "optimal"/; s/"gap": [^,]*/"gap": 1e-7/' hidden/summary.json
expect 1 chainflow verify "$faults/far-optimum-2.cfm" hidden
holds stderr "the flows have a gap of"

# refuted MODEL TABLE EASED_MODEL: the proof holds for the model; but not once it is eased, and not
# with its numbers at 0.
refuted() {
    for start in auto cheapest; do
        expect 3 chainflow solve "$1" --start $start -o proof
        expect 0 chainflow verify "$1" proof --json
        [ "$(key saved_status)" = infeasible ] || fail "the saved status is lost"
        expect 0 chainflow solve "$3" --start $start
        expect 1 chainflow verify "$3" proof
        holds stderr "do not prove it"
        sed -i '2,$s/[^,]*$/0/' "proof/$2.csv"
        expect 1 chainflow verify "$1" proof
        holds stderr "do not prove it"
    done
}

cat >rows.lp <<END
Minimize
 cost: a + 2 b + c
Subject To
 total: a + b = 10
 low: a - c >= 7
 high: c - b >= 3.001
Bounds
 c free
End
END
sed 's/3.001/2.999/' rows.lp >eased.lp
refuted rows.lp constraint_proof eased.lp

network() {
    printf '%s\n' "[model]" "cost = $1" "[links]" "id,from,to,$2" "ab,A,B,1,4" "ac,A,C,1,9" \
        "cb,C,B,1,6" "[demands]" "from,to,amount" "A,B,$3"
}
network linear linear,limit 10.01 >limits.cfm
network linear linear,limit 9.99 >eased.cfm
refuted limits.cfm link_proof eased.cfm
network kleinrock length,capacity 10.01 >ceilings.cfm
network kleinrock length,capacity 9.99 >eased.cfm
refuted ceilings.cfm link_proof eased.cfm

# Units with ramps between hours: enough rows for a sparse factor and for several threads.
awk 'BEGIN {
    print "[model]\ncost = quadratic\n[blocks]\nid,total"
    for (t = 0; t < 48; t++) print t "," 2400 + 900 * sin(t / 4)
    print "[variables]\nid,block,upper,linear,quadratic"
    for (j = 0; j < 48 * 40; j++) print j "," int(j / 40) ",100," 10 + j % 40 ",0.0" 1 + j % 40 % 7
    print "[constraints]\nid,lower,upper"
    for (j = 0; j < 47 * 40; j++) print j ",-8,8"
    print "[terms]\nconstraint,variable,coefficient"
    for (j = 0; j < 47 * 40; j++) print j "," j ",-1\n" j "," j + 40 ",1"
}' >ramps.cfm
for model in ramps.cfm eased.lp; do
    for threads in 1 2 5; do
        expect 0 chainflow solve $model --threads $threads -o same-$threads
        cmp same-1/variables.csv same-$threads/variables.csv || fail "the flows differ between runs"
        cmp same-1/constraints.csv same-$threads/constraints.csv || fail "the prices differ"
    done
    expect 0 chainflow verify $model same-1 --gap 1e-6
done

for pair in auto:glpk glpk:glpk cheapest:cheapest; do
    expect 0 chainflow solve eased.lp --start ${pair%:*} --json
    [ "$(key start)" = ${pair#*:} ] || fail "--start ${pair%:*} began with $(key start)"
done
