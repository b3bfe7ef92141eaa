#!/usr/bin/env bash
# Sweeps of scenarios with GNU Parallel.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
needs parallel

export HOME=$PWD
{ cat "$models/scenarios.txt" && echo "late --demand 'late trips.tntp'"; } >scenarios.txt
expect 1 "$models/sweep.sh" "$models/city_net.tntp" scenarios.txt "my sweep"
holds "my sweep/sweep.csv" "growth-20,optimal,"
holds "my sweep/sweep.csv" "late,,"
holds stderr "late is unfinished. late trips.tntp: cannot open"
rm -r "my sweep/today"
cp "$models/city_trips.tntp" "late trips.tntp"
expect 0 "$models/sweep.sh" "$models/city_net.tntp" scenarios.txt "my sweep" --jobs 1
[ ! -e "my sweep/today" ] || fail "a finished scenario was run again"
near "$(awk -F, '$1 == "late" { print $3 }' stdout)" "$(awk -F, '$1 == "today" { print $3 }' stdout)" 0

# A scenario whose options have changed is run again. Tabs separate options as spaces do.
printf 'today\t--set demand_scale=0.9\t--set objective=system\n' >scenarios.txt
expect 0 "$models/sweep.sh" "$models/city_net.tntp" scenarios.txt "my sweep"
swept=$(awk -F, '$1 == "today" { print $3 }' stdout)
expect 0 chainflow solve "$models/city_net.tntp" --set demand_scale=0.9 --set objective=system --json
near "$swept" "$(key objective)" 0
