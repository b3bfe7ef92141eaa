#!/usr/bin/env bash
# Bounds and coefficients against Ipopt, and hard limits on links against Clp.
. "$CHAINFLOW_SOURCE/bench/lib.sh"

row() {
    printf '%-34s %9.3f %8.1f %18.12g %9.1e' "$2" "$(seconds "$1")" \
        "$(calc "$(seconds "$1") / $(seconds "$3")")" "$(key "$1" objective)" "$(key "$1" gap)"
    if [ -e "$1-released.out" ]; then end_with_gain "$1"; else echo; fi
}
printf '\n%-34s %9s %8s %18s %9s %9s %6s\n' run seconds ratio objective gap release gain

# Blocks of ten bounded variables with coefficients of both signs. The plugin's cost ties each
# variable to its like in the next block.
programme() {
    awk -v n="$1" 'function draw() { seed = seed * 16807 % 2147483647; return seed / 2147483647 }
    BEGIN {
        seed = 1
        print "[model]\ncost = ramping\nlag = 10\nchange_cost = 2\n[variables]"
        print "id,block,coefficient,lower,upper,linear,quadratic"
        for (j = 0; j < n; j++) {
            a = sprintf("%.2f", (0.5 + 1.5 * draw()) * (draw() < 0.25 ? -1 : 1))
            upper = sprintf("%.2f", 2 + 8 * draw())
            total[int(j / 10)] += a * upper * draw()
            printf "x%d,b%d,%s,-1,%s,%.3f,%.3f\n", j, j / 10, a, upper, 10 * draw() - 3, 0.05 + draw()
        }
        print "[blocks]\nid,total"
        for (k = 0; k < n / 10; k++) printf "b%d,%.3f\n", k, total[k]
    }'
}
# Against release 1's headers, so that both commands load it.
$CC -O2 -shared -fPIC -I"$CHAINFLOW_SOURCE/tests/released/1/include" \
    "$CHAINFLOW_SOURCE/models/plugin.c" -o plugin.so -lm
for size in 10000 100000; do
    programme $size >programme.cfm
    for _ in 1 2 3 4 5; do
        in_turn own-$size 1 programme.cfm --plugin plugin.so
    done
    row own-$size "$size variables" own-$size
    have peer_ipopt coinor-libipopt-dev || continue
    timed ipopt-$size peer_ipopt programme.cfm 1e-6 600 plugin=plugin.so
    row ipopt-$size "  Ipopt" own-$size
done
[ -n "${DATA:-}" ] || exit 0

# Winnipeg's 20 busiest links between two junctions, and not next to each other, get 80% of their flow.
chainflow convert "$DATA/tntp/Winnipeg_net.tntp" free.cfm -q >/dev/null
chainflow solve free.cfm -q -o free >/dev/null
tail -n +2 free/links.csv | sort -t, -k4,4gr |
    awk -F, '$2 > 147 && $3 > 147 && !seen[$2] && !seen[$3] && n++ < 20 {
        seen[$2] = seen[$3] = 1; print $1 "," int(0.8 * $4) }' >limits
awk -F, 'NR == FNR { limit[$1] = $2; next } /^\[/ { links = $0 == "[links]"; print; next }
    links && NF > 1 { $0 = $0 "," ($1 == "id" ? "limit" : limit[$1]) } 1' limits free.cfm >limited.cfm
for _ in $(seq 15); do
    timed free chainflow solve free.cfm --gap 1e-8 --json -o free
    in_turn limited 1 limited.cfm --gap 1e-8 -o limited
done
row free "Winnipeg" free
row limited "  $(awk -F, 'NR > 1 && $NF > 0' limited/links.csv | wc -l) of 20 limits binding" free

# A constraint on the sum of five links' flows, far above it or at 80% of it.
chainflow convert "$DATA/tntp/ChicagoSketch_net.tntp" sketch.cfm -q >/dev/null
chainflow solve sketch.cfm -q -o sketch >/dev/null
awk -F, '$2 + 0 > 387 && $3 + 0 > 387' sketch/links.csv | sort -t, -k4,4gr | sed -n 1,5p >busiest
for share in 100 0.8; do
    awk -F, -v share=$share '{ sum += $4; terms = terms "\nbusy," $1 }
        END { print "[constraints]\nid,upper\nbusy," share * sum "\n[terms]\nconstraint,link" terms }' \
        busiest | cat sketch.cfm - >sketch-$share.cfm
done
for _ in $(seq 9); do
    for name in sketch sketch-100 sketch-0.8; do
        timed $name chainflow solve $name.cfm --json
    done
done
row sketch "ChicagoSketch" sketch
row sketch-100 "  with a slack constraint" sketch
row sketch-0.8 "  with a binding one" sketch

# linear NAME GAP RUNS SECONDS: the release stops after that many seconds.
linear() {
    in_turn "$1-$2" "$3" "$DATA/kleinrock/$1" --cost linear --gap "$2" --time-limit "$4"
    row "$1-$2" "$1, linear, to $2" "$1-$2"
}
linear grid5 1e-6 15 60
linear grid12 1e-6 5 60
linear planar300 1e-6 9 60
linear planar150 1e-7 1 5
linear grid9 1e-7 1 5
rm -f gains
linear grid15 1e-7 3 60
linear planar1000 1e-7 1 150
linear planar2500 1e-7 1 150
gain_in_the_mean

# The same programme with a variable for each origin and link, in the LP format.
arc_formulation() {
    awk 'NR == 1 { nodes = $1 } NR == 2 { links = $1 } NR <= 3 || NF == 0 { next }
    ++line <= links { cost[line] = $3; limit[line] = $4; out[$1] = out[$1] " + x@_" line
                      out[$2] = out[$2] " - x@_" line; next }
    { origins[$1]; supply[$1, $1] += $3; supply[$1, $2] -= $3 }
    END {
        print "Minimize\ncost:"
        for (o in origins) for (l = 1; l <= links; l++) print "+", cost[l], "x" o "_" l
        print "Subject To"
        for (o in origins) for (n in out) { row = out[n]; gsub("@", o, row); print row, "=", supply[o, n] + 0 }
        for (l = 1; l <= links; l++) { for (o in origins) print "+ x" o "_" l; print "<=", limit[l] }
        print "End"
    }' "$1"
}
if command -v clp >/dev/null; then
    name=${CLP_INSTANCE:-planar300}
    arc_formulation "$DATA/kleinrock/$name" >arcs.lp
    timed clp clp arcs.lp -seconds 300 -dualsimplex
    timed own chainflow solve "$DATA/kleinrock/$name" --cost linear --gap 1e-7 --json
    printf '%s by Clp: %.1f s, %.0f times as long; %s\n' "$name" "$(seconds clp)" \
        "$(calc "$(seconds clp) / $(seconds own)")" "$(tail -n 2 clp.out | tr '\n' ' ')"
fi
