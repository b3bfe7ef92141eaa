#!/usr/bin/env bash
# Bounds and coefficients against Ipopt, and hard limits on links.
. "$CHAINFLOW_SOURCE/bench/lib.sh"

row() {
    printf '%-34s %9.3f %8.1f %18.12g %9.1e\n' "$2" "$(seconds "$1")" \
        "$(calc "$(seconds "$1") / $(seconds "$3")")" "$(key "$1" objective)" "$(key "$1" gap)"
}
printf '\n%-34s %9s %8s %18s %9s\n' run seconds ratio objective gap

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
$CC -O2 -shared -fPIC -I"$CHAINFLOW_SOURCE/include" "$CHAINFLOW_SOURCE/models/plugin.c" \
    -o plugin.so -lm
for size in 10000 100000; do
    programme $size >programme.cfm
    for _ in 1 2 3 4 5; do
        timed own-$size chainflow solve programme.cfm --plugin plugin.so --json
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
for _ in 1 2 3 4 5; do
    timed free chainflow solve free.cfm --gap 1e-8 --json -o free
    timed limited chainflow solve limited.cfm --gap 1e-8 --json -o limited
done
row free "Winnipeg" free
row limited "  $(awk -F, 'NR > 1 && $NF > 0' limited/links.csv | wc -l) of 20 limits binding" free

for name in planar300 planar1000 grid5 grid12; do
    timed $name chainflow solve "$DATA/kleinrock/$name" --cost linear --json --time-limit 300
    row $name "$name, linear with limits" $name
done
