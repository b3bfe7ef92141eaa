#!/usr/bin/env bash
# Select-link, warm starts and the report's text.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

expect 2 chainflow solve "$models/city_net.tntp" --report
expect 2 chainflow solve "$models/city_net.tntp" --select-link none -o city
expect 0 chainflow solve "$models/city_net.tntp" --set limit=4000 -o city --report \
    --select-link 1 --select-link 200 --select-link 1 --write-demands
expect 0 chainflow solve "$models/triangle.cfm" -o listed --select-link AT
for choice in city,1 city,200 listed,AT; do
    folder=${choice%,*} link=${choice#*,}
    near "$(awk -F, -v l="$link" '$1 == l { s += $5 } END { printf "%.15g", s }' "$folder/select_link.csv")" \
        "$(awk -F, -v l="$link" '$1 == l { print $4 }' "$folder/links.csv")" 1e-12
done

# A band is the flow of the routes that use the selected link, link by link.
expect 0 chainflow solve "$models/city_net.tntp" -o routed --select-link 656 --write-routes
awk -F, 'FNR == 1 { next }
    NR == FNR { if (index("|" $2 "|", "|656|")) for (n = split($2, on, "|"); n > 0; n--) flow[on[n]] += $3; next }
    $1 != 656 || !($5 > 0) || ($5 - flow[$2]) ^ 2 > 1e-18 * $5 ^ 2 { bad = 1 }
    { rows++; delete flow[$2] }
    END { for (link in flow) bad = 1; exit bad || rows < 10 }' routed/routes.csv routed/select_bands.csv ||
    fail "the bands are not the routes' flows"
holds city/select_link.csv "link,demand,from,to,flow"
holds city/demands.csv "id,from,to,amount,marginal_cost"
holds city/links.geojson '"properties":{"id":"1","from":"1",'

# Enough demands for threads to share a warm start. Without origin 1, every origin changes bundle.
trips() {
    awk -v first="$1" 'BEGIN { print "from,to,amount"
        for (i = first; i <= 120; i++) for (j = 121; j <= 220; j++) print i "," j "," (i * j) % 7 }'
}
trips 1 >all.csv
trips 2 >fewer.csv
expect 0 chainflow solve "$models/city_net.tntp" --demand all.csv -o all
changed=("$models/city_net.tntp" --demand fewer.csv --set demand_scale=1.02)
for threads in 1 3; do
    expect 0 chainflow solve "${changed[@]}" --warm-start all --threads $threads -o warm$threads
done
cmp warm1/links.csv warm3/links.csv || fail "threads changed a warm start"
at_most "$(sed -n 2p warm3/convergence.csv | cut -d, -f4)" 0.01
expect 0 chainflow verify "${changed[@]}" warm3 --gap 1e-6

sed 's|north|<img src=x>\&"|g' "$models/braess.cfm" >marked.cfm
expect 0 chainflow solve marked.cfm -o marked --report
holds marked/links.geojson '<img src=x>&\u0022-in'
expect 0 chainflow design "$models/town.cfm" --effort 0.05 -o town --report
! grep -E 'https?:' ./*/report.html || fail "a report is not self-contained"

for part in "default-src 'none'; script-src 'sha256-" '<svg id="convergence"' '{"name":"price"'; do
    holds city/report.html "$part"
done
for part in '<svg id="losses"' "Textbook method" '{"name":"loss"'; do
    holds town/report.html "$part"
done
holds marked/report.html "img src=x"
! grep -F '<img' marked/report.html || fail "an id became markup"
