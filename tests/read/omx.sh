#!/usr/bin/env bash
# OMX files that chainflow writes and reads back.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
city=$models/city_net.tntp

if ! chainflow convert "$city" trips.omx >stdout 2>stderr; then
    holds stderr "built without it"
    printf '\211HDF\r\n\032\n' >trips.omx
    expect 2 chainflow check "$city" --demand trips.omx
    holds stderr "trips.omx: OMX files need HDF5"
    skip "chainflow is built without HDF5"
fi

ln -s "$models" models
awk '/^```sh$/ { on = 1; next } /^```/ { on = 0 } on' "$CHAINFLOW_SOURCE"/doc/{demands,regions}.md >script
expect 0 bash -ex script
[ -s city/skims.omx ] || fail "the manual's example wrote no skims"

expect 2 chainflow check trips.omx
holds stderr "give it with --demand"

skims=(--skim time --skim length --skim-format omx --json)
expect 0 chainflow solve "$city" "${skims[@]}" -o text --threads 1
objective=$(key objective)
expect 0 chainflow solve "$city" --demand <(gzip <trips.omx) "${skims[@]}" -o omx --threads 3
near "$(key objective)" "$objective" 0
cmp text/skims.omx omx/skims.omx || fail "the same skims have other bytes"
holds omx/summary.json skims.omx
[ ! -e omx/skims.csv ] || fail "skims.csv was written too"

# A skim read as trips has the sum of the table's column.
expect 0 chainflow check "$city" --demand omx/skims.omx#time --json
total=$(key demand_read)
expect 2 chainflow solve "$city" --demand omx/skims.omx#time "${skims[@]}" -o omx
holds stderr "part of the input"
expect 0 chainflow solve "$city" --skim time -o omx
near "$total" "$(awk -F, '{ sum += $4 } END { printf "%.17g", sum }' omx/skims.csv)" 1e-12
[ ! -e omx/skims.omx ] || fail "the earlier run's skims.omx is still there"

expect 1 bash -c "ulimit -f 4; chainflow convert '$city' full.omx"
holds stderr "full.omx: cannot write"
[ -z "$(find . -name 'full.omx*')" ] || fail "a file that was cut short is left"

# Busy hours have a matrix each, which a model can name as its own demands.
printf '%s\n' '[model]' 'cost = overflow' 'loss = 0.02' '[links]' id,from,to,cost AB,A,B,1 >net.cfm
printf '[demands]\nfrom,to,amount:day,amount:night\nA,B,8,3\n' | cat net.cfm - >hours.cfm
expect 0 chainflow convert hours.cfm hours.omx
expect 0 chainflow convert net.cfm copy.cfm --demand day=hours.omx --demand late=hours.omx#night
holds copy.cfm "A,B,8,3"
sed '2a demands = hours.omx#night' net.cfm >night.cfm
expect 0 chainflow check night.cfm --json
near "$(key demand_read)" 3 0

# The size of the root group's header is damaged.
printf '\377' | dd of=hours.omx bs=1 seek=106 conv=notrunc status=none
expect 2 env ASAN_OPTIONS=detect_leaks=0 chainflow check night.cfm
[ "$(wc -l <stderr)" = 1 ] || fail "HDF5 has printed something"

# HDF5 is loaded only for a file that needs it.
expect 0 env LD_DEBUG=files chainflow check "$city"
! grep -q libhdf5 stderr || fail "HDF5 is loaded for a model without OMX"

# A host with another HDF5, whose functions have the same names and must never be called.
if [[ $CFLAGS != *sanitize* ]] && [ "$(uname)" = Linux ]; then
    for name in H5open H5_init_library H5CX_push H5TS_mutex_lock H5TS_mutex_unlock H5E_clear_stack; do
        echo "void $name(void) { __builtin_trap(); }"
    done >other.c
    expect 0 $CC -shared -fPIC other.c -o other.so
    hosted() { timeout 60 env LD_PRELOAD="$PWD/other.so" chainflow "$@"; }
    expect 0 hosted convert "$models/city_net.tntp" hosted.omx
    expect 0 hosted check "$models/city_net.tntp" --demand hosted.omx --json
    near "$(key demand_read)" 44041.053 1e-7
fi
