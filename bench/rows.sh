#!/usr/bin/env bash
# Thousands of coupling rows: ramps against Clarabel, rings, backbones, warm starts and Netlib.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
python=$("$CHAINFLOW_SOURCE/tools/find-python" clarabel scipy pandas) || python=python3
generate() { "$python" "$CHAINFLOW_SOURCE/bench/generate_rows.py" "$@"; }

# row NAME LABEL BASE: with the ratio of NAME's time to BASE's.
row() {
    printf '%-34s %9.3f %8.2f %18.12g %-8s' "$2" "$(seconds "$1")" \
        "$(calc "$(seconds "$1") / $(seconds "$3")")" "$(key "$1" objective)" "$(key "$1" status)"
    if [ -e "$1-released.out" ]; then end_with_gain "$1"; else echo; fi
}
printf '\n%-34s %9s %8s %18s %-8s %9s %6s\n' run seconds ratio objective status earlier gain

name=dispatch
generate dispatch 100 96 >dispatch.cfm
for _ in 1 2 3; do
    timed "$name" chainflow solve dispatch.cfm --json
    "$python" -c 'import clarabel' 2>/dev/null || continue
    timed "clarabel-$name" "$python" "$CHAINFLOW_SOURCE/bench/peer_objectives.py" clarabel dispatch.cfm 60
    key "clarabel-$name" seconds >>"solve-$name.times"
    cp "clarabel-$name.out" "solve-$name.out"
done
row "$name" "$name with ramps" "$name"
[ ! -e "solve-$name.out" ] || row "solve-$name" "  Clarabel, without reading" "$name"

before=ring-300
for nodes in 300 3000 30000; do
    generate ring $nodes >ring.cfm
    for _ in 1 2 3 4 5; do timed ring-$nodes chainflow solve ring.cfm --json; done
    row ring-$nodes "a ring with $nodes binding limits" $before
    before=ring-$nodes
done

for routes in 4 0; do
    generate backbone 100 $routes >backbone.cfm
    in_turn backbone-$routes 3 backbone.cfm --time-limit 10
    row backbone-$routes "backbone, ${routes/0/generated} routes" backbone-$routes
done

# The backbone again, without each in turn of the first five links that it can spare.
chainflow solve backbone.cfm -q -o whole >/dev/null
spared=0
for link in $(awk -F, 'NR > 1 && $4 > 0 { print $1 }' whole/links.csv); do
    awk -F, -v link="$link" '/^\[/ { links = $0 == "[links]" } !(links && $1 == link)' backbone.cfm >cut.cfm
    chainflow solve cut.cfm -q >/dev/null 2>&1 || continue
    for _ in 1 2 3; do
        timed "cold-$link" chainflow solve cut.cfm --json
        timed "warm-$link" chainflow solve cut.cfm --json --warm-start whole
    done
    row "warm-$link" "  warm without link $link, to cold" "cold-$link"
    [ $((spared += 1)) -lt 5 ] || break
done
[ -n "${DATA:-}" ] || exit 0

# Each limit is 1% above the link's flow at the system optimum.
chainflow convert "$DATA/tntp/Winnipeg_net.tntp" free.cfm -q >/dev/null
chainflow solve free.cfm --set objective=system --gap 1e-10 -q -o system >/dev/null
awk -F, 'NR == FNR { if (FNR == 1) while ($++column != "flow"); else limit[$1] = 1.01 * $column; next }
    /^\[/ { links = $0 == "[links]"; print; next }
    links && NF > 1 { $0 = $0 "," ($1 == "id" ? "limit" : limit[$1] > 0 ? limit[$1] : "") } 1' \
    system/links.csv free.cfm >limited.cfm
for _ in $(seq 15); do timed free chainflow solve free.cfm --json; done
timed limited chainflow solve limited.cfm --json
row free Winnipeg free
row limited "  with a limit on every used link" free

for file in "$DATA"/netlib/*; do
    measure netlib.times chainflow solve "$file" -q >/dev/null 2>&1 || [ $? = 3 ]
done
sort -g netlib.times | awk '{ t[NR] = $1; sum += $1 } END {
    printf "%d of Netlib: %.1f s in all; median %.3f, longest %.1f\n", NR, sum, t[int((NR + 1) / 2)], t[NR] }'
