#!/usr/bin/env bash
# Road networks, in turn with TAP-B if TAPB names its program, and with an earlier release if RELEASE1 does.
. "$CHAINFLOW_SOURCE/bench/lib.sh"

# race NAME NETWORK TRIPS GAP RUNS [TOLL_FACTOR DISTANCE_FACTOR]
race() {
    local name=$1-$4 gap=$4 runs=$5
    # TAP-B takes the factors only as tags, so both programs get a copy that has them.
    { [ $# -lt 7 ] || printf '<TOLL FACTOR> %s\n<DISTANCE FACTOR> %s\n' "$6" "$7"; } >net.tntp
    cat "$DATA/tntp/$2" >>net.tntp
    cp "$DATA/tntp/$3" trips.tntp
    for run in $(seq $((runs > 1 ? 15 : 5))); do
        [ -z "$TAPB" ] || [ $run -gt "$runs" ] || tap_b "$name-peer" "$gap"
        in_turn "$name" 1 net.tntp --gap "$gap" -o flows
        timed "$name-1" chainflow solve net.tntp --gap "$gap" --json -o flows --threads 1
    done
    printf '%-14s %6s %-8s %8.3f %10.3f %5.0f' "$1" "$gap" "$(key "$name" status)" \
        "$(seconds "$name")" "$(seconds "$name-1")" "$(megabytes "$name")"
    [ -z "$TAPB" ] || echo "$(seconds "$name-peer") $(seconds "$name") $(seconds "$name-1")" |
        tee -a ratios | awk '{ printf " %8.2f %7.1f %10.1f", $1, $1 / $2, $1 / $3 }'
    [ -z "$TAPB" ] || awk 'END { printf " %-8s", $3 }' "$name-peer.times"
    end_with_gain "$name"
}

geometric_mean() {
    [ -z "$TAPB" ] || awk -v label="$1" '{ all += log($1 / $2); one += log($1 / $3) }
        END { printf "geometric mean %-50s %7.1f %10.1f\n", label, exp(all / NR), exp(one / NR) }' ratios
}

if [ -n "${DATA:-}" ]; then
    printf '\n%-14s %6s %-8s %8s %10s %5s %8s %7s %10s %-8s %9s %6s\n' network gap status seconds "one thread" \
        MB TAP-B ratio "one thread" fastest release gain
    race Barcelona Barcelona_net.tntp Barcelona_trips.tntp 1e-6 5
    race Winnipeg Winnipeg_net.tntp Winnipeg_trips.tntp 1e-6 5
    race ChicagoSketch ChicagoSketch_net.tntp ChicagoSketch_trips.tntp 1e-6 5 0.02 0.04
    race berlin-center berlin-center_net.tntp berlin-center_trips.tntp 1e-6 1
    race Austin_sdb Austin_sdb_net.txt Austin_sdb_trips.txt 1e-6 1
    geometric_mean "at the default gap"
    gain_in_the_mean

    printf '\nCongested, to a gap of 1e-10\n%-14s %5s %-8s %8s %9s %6s\n' network scale status \
        seconds release gain
    for case in Winnipeg:4 ChicagoSketch:4 Anaheim:5 Hessen-Asym:1 Terrassa-Asym:1; do
        name=${case%:*}
        in_turn "$case" 1 "$DATA/tntp/${name}_net.tntp" --set demand_scale="${case#*:}" --gap 1e-10 \
            --time-limit 20
        printf '%-14s %5d %-8s %8.3f' "$name" "${case#*:}" "$(key "$case" status)" "$(seconds "$case")"
        end_with_gain "$case"
    done
    gain_in_the_mean

    printf '\n1%% more demand, to a gap of 1e-6\n%-14s %6s %6s %6s %22s %9s %6s\n' network cold warm ratio \
        "ratio without reading" release gain
    for name in Winnipeg berlin-center; do
        solve=(chainflow solve "$DATA/tntp/${name}_net.tntp" --json)
        timed base "${solve[@]}" -o base
        for _ in $(seq 41); do
            timed $name-cold "${solve[@]}" --set demand_scale=1.01
            in_turn $name-warm 1 "$DATA/tntp/${name}_net.tntp" --set demand_scale=1.01 --warm-start base
        done
        printf '%-14s %6.3f %6.3f %6.2f %22.2f' $name "$(seconds $name-cold)" \
            "$(seconds $name-warm)" "$(calc "$(seconds $name-warm) / $(seconds $name-cold)")" \
            "$(calc "$(key $name-warm seconds) / $(key $name-cold seconds)")"
        end_with_gain $name-warm
    done
fi
