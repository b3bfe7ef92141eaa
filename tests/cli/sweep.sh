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

# The manual's recipe for Slurm, with more tasks than scenarios.
mkdir slurm bin
ln -s "$models/sweep.sh" bin/
PATH=$PWD/bin:$PATH
cd slurm
sed -n '/^    #!.bin.bash/,/^$/ s/^    //p' "$CHAINFLOW_SOURCE/doc/command.md" >job.sh
printf '[model]\ncost = linear\ndemands = trips.csv\n[links]\nfrom,to,linear\nA,B,2\n' >model.cfm
printf 'from,to,amount\nA,B,10\n' | tee trips.csv >"other trips.csv"
printf '# two\n\nbase\nother --demand "other trips.csv"\n' >scenarios.txt
for task in 1 2 3; do SLURM_ARRAY_TASK_ID=$task expect 0 bash job.sh; done
holds stderr "no scenario 3"
[ "$(echo runs/*)" = "runs/base runs/other runs/summaries" ] || fail "the tasks wrote $(echo runs/*)"
expect 2 sweep.sh --task 0 model.cfm scenarios.txt runs

# gathers BASE OTHER: their objectives.
gathers() {
    expect 0 sweep.sh model.cfm scenarios.txt runs
    near "$(awk -F, '$1 == "base" { print $3 }' stdout)" "$1" 1e-12
    near "$(awk -F, '$1 == "other" { print $3 }' stdout)" "$2" 1e-12
}
rm -r runs/base
gathers 20 20
[ ! -e runs/base ] || fail "a task's scenario was run again"

# No result outlives a change to its options, its model, or a file that either names.
sed -i 's/^base/& --set demand_scale=2/' scenarios.txt && gathers 40 20
sed -i 's/A,B,2/A,B,3/' model.cfm && gathers 60 30
sed -i 's/10/1/' trips.csv && gathers 6 30
sed -i 's/10/5/' "other trips.csv" && gathers 6 15
sed -i 's/"objective": 6/"objective": 7/' runs/summaries/base.out
rm runs/summaries/base.recipe && gathers 6 15

printf '<END OF METADATA>\n1 2 9 1 3 0 1 ;\n' >A_Net.tntp
for amount in 1 2; do
    printf 'Origin 1\n2 : %s;\n' $amount >A_Trips.tntp
    expect 0 sweep.sh --task 1 A_Net.tntp scenarios.txt runs
    near "$(key objective runs/base/summary.json)" $((6 * amount)) 1e-12
done
