#!/usr/bin/env bash
# Millions of demands: Philadelphia, beside TAP-B and an earlier release if TAPB and RELEASE1 name them, and a
# generated region.
. "$CHAINFLOW_SOURCE/bench/lib.sh"

row() {
    printf '%-38s %-8s %8.2f %6.0f %8.2f\n' "$2" "$(key "$1" status)" "$(seconds "$1")" \
        "$(megabytes "$1")" "$(calc "$(seconds "$1") / $(seconds "$3")")"
}
printf '\n%-38s %-8s %8s %6s %8s\n' run status seconds MB ratio

if [ -n "${DATA:-}" ]; then
    for kind in net trips; do
        gzip -dc "$DATA/large/Philadelphia_$kind.tntp.gz" >$kind.tntp
    done
    for _ in 1 2 3; do
        in_turn two 1 net.tntp --gap 1e-8 --threads 2
        timed one chainflow solve net.tntp --gap 1e-8 --threads 1 --json
        timed both chainflow solve net.tntp --gap 1e-8 --threads 1 --json &
        timed other chainflow solve net.tntp --gap 1e-8 --threads 1 --json
        wait
        timed rough chainflow solve net.tntp --gap 1e-6 --json -o flows
    done
    [ "$(key one objective)" = "$(key two objective)" ] || echo "THE THREADS DISAGREE"
    row two "Philadelphia to 1e-8, two threads" two
    row one "  one thread" two
    row both "  one thread, beside another such run" two
    [ -z "${RELEASE1:-}" ] || row two-released "  the release, two threads" two
    row rough "Philadelphia to 1e-6, writing files" rough
    if [ -n "$TAPB" ]; then
        tap_b peer 1e-6
        row peer "  TAP-B" rough
    fi
fi

for demands in 2000000 20000000; do
    generate_region region 6000 203 $demands 1
    timed $demands chainflow solve region_net.tntp --json
    row $demands "$(key $demands links) links, $demands demands, 1e-6" $demands
done
