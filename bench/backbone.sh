#!/usr/bin/env bash
# Data networks beside HiGHS's interior-point method and Clarabel; then hours and failures.
# LARGE=1 adds Kdl and ASN2k, where HiGHS gets ten minutes for each of Kdl's four.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
python=$("$CHAINFLOW_SOURCE/tools/find-python" clarabel highspy scipy pandas) || {
    echo "(no Python has Clarabel, HiGHS, SciPy and pandas)"
    exit 0
}
script() { "$python" "$CHAINFLOW_SOURCE/bench/$1.py" "${@:2}"; }
four=(--set alternates=3 --set disjoint=true)

# make_network NAME TOPOLOGY: also sets `scale`, at which the least largest load is 2.
make_network() {
    script generate_backbone "$2" 1 >"$1.cfm"
    chainflow solve "$1.cfm" -q --json >scale.out
    scale=$(calc "2 / $(key scale objective)")
}

# compare NAME COST all|four RUNS PEER_SECONDS. A peer that does not finish is marked with >.
compare() {
    local options=("$1.cfm" -q --set cost="$2" --set demand_scale="$scale") routes=() mark=
    [ "$3" = all ] || options+=("${four[@]}")
    rm -f own.times
    for _ in $(seq "$4"); do timed own chainflow solve "${options[@]}" --json; done
    printf '%-10s %-12s %-5s %-8s %8.3f %6.0f' "$1" "$2" "$3" "$(key own status)" "$(seconds own)" "$(megabytes own)"
    if [ "$5" != 0 ]; then
        [ "$3" = all ] || { chainflow solve "${options[@]}" --max-iterations 0 -o listed >/dev/null 2>&1 || true; }
        [ "$3" = all ] || routes=(listed/routes.csv)
        script peer_backbone "$2" "$1.cfm" "$scale" "$5" "${routes[@]}" >peer.out
        [[ $(key peer status) =~ ^(Optimal|Solved)$ ]] || mark='>'
        calc "$(key peer seconds) / $(seconds own)" >>ratios
        printf ' %1s%8.2f %7.1f %10.1e %s' "$mark" "$(key peer seconds)" "$(tail -n 1 ratios)" \
            "$(calc "$(key peer objective) / $(key own objective) - 1")" "${mark:+$(key peer status)}"
    fi
    echo
}

networks=(made160 160 made190 190)
[ ! -d "${DATA:-}/wan" ] || networks+=(UsCarrier "$DATA/wan/UsCarrier.json" Cogentco "$DATA/wan/Cogentco.graphml")
echo "network    cost         routes status   seconds     MB      peer   ratio  difference"
for ((i = 0; i < ${#networks[@]}; i += 2)); do
    make_network "${networks[i]}" "${networks[i + 1]}"
    for cost in utilisation throughput; do
        for routes in four all; do compare "${networks[i]}" $cost $routes 5 120; done
    done
    cat ratios >>linear
    compare "${networks[i]}" fair four 3 60
    rm ratios
done
awk '{ sum += log($1) } END { printf "geometric mean beside HiGHS: %.1f\n", exp(sum / NR) }' linear

name=${networks[-2]}
script generate_backbone "${networks[-1]}" 1 24 >hours.cfm
echo "$name: seconds of a cold solve; and as shares of that, one failure, one more hour, and --warm-start at 5%"
for cost in utilisation throughput; do
    for routes in four all; do
        options=(-q --set cost=$cost --set demand_scale="$scale")
        [ $routes = all ] || options+=("${four[@]}")
        rm -f ./*.times
        chainflow solve "$name.cfm" "${options[@]}" -o first >/dev/null
        awk -F, -v OFS=, '/^from,to,amount:/ { print "from,to,amount"; next } NF > 4 { print $1, $2, $4; next } 1' \
            hours.cfm >next.cfm
        for _ in 1 2 3 4 5; do
            timed cold chainflow solve "$name.cfm" "${options[@]}"
            timed warm chainflow solve next.cfm "${options[@]}" --warm-start first
            timed hours chainflow solve hours.cfm "${options[@]}"
        done
        timed failures chainflow solve "$name.cfm" "${options[@]}" --set survive=links --json
        cold=$(seconds cold)
        printf '%-12s %-5s %-8s %7.3f %6.2f %6.2f %6.2f\n' $cost $routes "$(key failures status)" "$cold" \
            "$(calc "$(seconds failures) / $(key failures failures) / $cold")" \
            "$(calc "($(seconds hours) - $cold) / 23 / $cold")" "$(calc "$(seconds warm) / $cold")"
    done
done

[ -n "${LARGE:-}" ] && [ -d "${DATA:-}/wan" ] || exit 0
for network in Kdl.json:${PEER_SECONDS:-600} ASN2k.json.gz:0; do
    make_network "${network%%.*}" "$DATA/wan/${network%:*}"
    for cost in utilisation throughput; do
        for routes in four all; do compare "${network%%.*}" $cost $routes 1 "${network#*:}"; done
    done
done
