#!/usr/bin/env bash
# The simulator against the plain method, and on one thread against two.
. "$CHAINFLOW_SOURCE/bench/lib.sh"
[ -n "${DATA:-}" ] || exit 0

printf '\nSimulating 20,000 holding times, in millions of events a second\n'
printf '%-8s %6s %10s %11s %10s %8s\n' network plain "one thread" "two threads" one/plain two/one
for name in metro24 metro62; do
    timed plan chainflow design "$DATA/metro/$name.cfm" --effort 0.1 --holding-times 2000 -o $name.plan
    files=("$DATA/metro/$name.cfm" "$name.plan/links.csv")
    for _ in 1 2 3; do
        timed $name-plain plain_simulation "${files[@]}" 20000
        timed $name-1 chainflow simulate "${files[@]}" --json --holding-times 20000 --threads 1
        timed $name-2 chainflow simulate "${files[@]}" --json --holding-times 20000 --threads 2
    done
    events=$(key $name-plain events)
    awk -v name=$name -v events="$events" -v plain="$(seconds $name-plain)" \
        -v one="$(seconds $name-1)" -v two="$(seconds $name-2)" 'BEGIN {
        printf "%-8s %6.0f %10.0f %11.0f %10.2f %8.2f\n", name, events / plain / 1e6,
            events / one / 1e6, events / two / 1e6, plain / one, one / two }'
done
