#!/usr/bin/env bash
# Each release's program and plugin, built with its own headers, run on today's library and command.
# None of those files may change to suit a later release.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
libraries=$CHAINFLOW_BUILD/.libs
[ -e "$libraries/libchainflow.so" ] || skip "there is no shared library"

compile() { expect 0 $CC $CFLAGS -std=c11 -Wall -Wextra -Werror -I"$release/include" "$@"; }

# A program takes the plugins of all releases up to its own.
plugins=()
for number in 1 2; do
    release=$CHAINFLOW_SOURCE/tests/released/$number
    mkdir "$scratch/$number"
    cd "$scratch/$number"
    compile -shared -fPIC "$release/plugin.c" -o plugin.so -lm
    plugins+=("$PWD/plugin.so")
    # By the name that the release's programs ask the loader for.
    compile "$release/program.c" "$libraries/libchainflow.so.1" -o program -lm
    expect 0 env LD_LIBRARY_PATH="$libraries" ./program "$models/town.cfm" "${plugins[@]}"

    expect 0 nm -u program
    grep -o 'cf_[a-z_]*' stdout | sort >called
    cat "$release"/include/chainflow.h "$release"/include/chainflow/cost.h |
        sed -n 's/^CF_API [^(]*\(cf_[a-z_]*\)(.*/\1/p' | sort >declared
    diff declared called || fail "the program does not call every function of release $number"
done

# The programs wrote these models.
cd "$scratch/1"
expect 0 chainflow check queue.cfm --plugin plugin.so --derivatives
expect 0 chainflow solve queue.cfm --plugin plugin.so --gap 1e-10 -o queue
near "$(key objective queue/summary.json)" 60 1e-9
holds queue/links.csv "marginal_cost,spare,waiting"

cd "$scratch/2"
expect 0 chainflow check gate.cfm --plugin plugin.so --derivatives
expect 0 chainflow solve gate.cfm --plugin plugin.so --gap 1e-10 -o gate
near "$(key objective gate/summary.json)" 52 1e-9
