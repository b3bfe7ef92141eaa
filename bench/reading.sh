#!/usr/bin/env bash
# Reading time and memory against file size, up to ten times the largest public network's files.
. "$CHAINFLOW_SOURCE/bench/lib.sh"

# With an unknown cost, check stops right after it has read everything.
printf '\n%-6s %7s %8s %8s %8s %14s\n' format "file MB" seconds "peak MB" "s per MB" "memory per MB"
for exchanges in 190 600; do
    generate_metro $exchanges 8 4 0.01 1 >model.cfm
    generate_region region $((exchanges * 3)) $((exchanges < 200 ? 34 : 106)) 1e9 1
    for file in model.cfm region_net.tntp; do
        name=$file-$exchanges
        for _ in 1 2 3; do
            measure "$name.times" chainflow check $file --cost none 2>cause || grep -q "unknown cost" cause
        done
        size=$(calc "$(cat $file $([ $file = model.cfm ] || echo region_trips.tntp) | wc -c) / 1e6")
        printf '%-6s %7.1f %8.3f %8.0f %8.4f %14.1f\n' "${file##*.}" "$size" "$(seconds "$name")" \
            "$(megabytes "$name")" "$(calc "$(seconds "$name") / $size")" \
            "$(calc "$(megabytes "$name") / $size")"
    done
done
