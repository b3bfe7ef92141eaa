#!/usr/bin/env bash
# One design for all failures against a design for each, and call records against pandas.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
generate() { python3 -B "$CHAINFLOW_SOURCE/bench/generate_$1.py" "${@:2}"; }

# without LINK: the design's model less the routes over that link, and the demands that have no other.
without() {
    awk -F, -v link="$1" '/^\[/ { section = $0 }
        section == "[routes]" && NF > 1 && $1 != "demand" && index("|" $2 "|", "|" link "|") { next }
        NR == FNR { if (section == "[routes]") has_route[$1]; next }
        section != "[demands]" || NF < 2 || $1 == "id" || $1 in has_route' usual/design.cfm usual/design.cfm
}

# compare NAME MODEL: separate designs are for the usual target without a failure, and for 5% with each.
compare() {
    rm -rf ./*.times usual each
    timed joint chainflow design "$2" --set survive=links --set failure_loss=0.05 --json -o joint
    timed apart chainflow design "$2" -o usual
    cut -d, -f1,5,6 usual/links.csv >sizes
    for link in $(tail -n +2 usual/links.csv | cut -d, -f1); do
        without "$link" >failed.cfm
        timed apart chainflow design failed.cfm --set loss=0.05 --set ignore=loss -o each
        cut -d, -f1,5,6 each/links.csv >>sizes
    done
    local largest apart
    largest=$(awk -F, '$1 != "id" && $3 * $2 > most[$1] { most[$1] = $3 * $2 }
        END { for (link in most) sum += most[link]; print sum }' sizes)
    apart=$(awk '{ sum += $1 } END { print sum }' apart.times)
    timed fresh chainflow simulate joint/design.cfm --seed 77 --json -o fresh
    printf '%-18s %5d %-8s %9.0f %9.0f %+7.1f %7.1f %7.1f %6.2f %6.2f\n' "$1" "$(key joint links)" \
        "$(key joint status)" "$(key joint objective)" "$largest" \
        "$(calc "100 * ($(key joint objective) / $largest - 1)")" "$(seconds joint)" "$apart" \
        "$(calc "$(seconds joint) / $apart")" \
        "$(awk -F, 'NR > 1 && $4 > worst { worst = $4 } END { print worst / 0.05 }' fresh/failures.csv)"
}

printf '\n%-18s %5s %-8s %9s %9s %7s %7s %7s %6s %6s\n' network links status "one for" largest % \
    seconds apart ratio worst "" "" "" all "of each" "" "" "" "" loss
seed=${SEED:-101}
generate_mesh 14 13 10 0.01 1 "$seed" | sed 's/^alternates.*/alternates = 3/' >model.cfm
compare "full mesh" model.cfm
generate_metro 9 2 10 0.01 "$seed" >model.cfm
compare hierarchy model.cfm
generate shapes dual 50 0.5 0.01 "$seed" >model.cfm
compare "dual homing" model.cfm
generate shapes ring 12 5 0.01 "$seed" >model.cfm
compare ring model.cfm

python=$("$CHAINFLOW_SOURCE/tools/find-python" pandas) || python=
printf '\n%-18s %8s %8s %8s %8s %6s\n' records "file MB" seconds "peak MB" pandas ratio
for days in 2 20; do
    generate calls asterisk $days 50000 1 >Master.csv
    for _ in 1 2 3; do
        timed "own-$days" chainflow traffic Master.csv --sites "$CHAINFLOW_SOURCE/models/company-sites.csv" -o measured
        [ -z "$python" ] || "$python" -c 'import pandas, time
started = time.time()
pandas.read_csv("Master.csv", header=None)
print(time.time() - started)' >>"pandas-$days.times"
    done
    printf '%-18d %8.0f %8.3f %8.0f' $((days * 50000)) "$(calc "$(wc -c <Master.csv) / 1e6")" \
        "$(seconds "own-$days")" "$(megabytes "own-$days")"
    [ -z "$python" ] || printf ' %8.3f %6.2f' "$(seconds "pandas-$days")" \
        "$(calc "$(seconds "own-$days") / $(seconds "pandas-$days")")"
    echo
done
