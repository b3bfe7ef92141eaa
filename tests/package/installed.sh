#!/usr/bin/env bash
# The installed product: its command, and a plugin and programs built against it.
# CHAINFLOW_PREFIX names an installation to test; without it the build is installed here.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

if [ -n "${CHAINFLOW_PREFIX:-}" ]; then
    prefix=$CHAINFLOW_PREFIX
    export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
    flags() { pkg-config "$@" chainflow; }
else
    expect 0 env MAKEFLAGS= $MAKE -C "$CHAINFLOW_BUILD" install DESTDIR="$scratch/root"
    export PKG_CONFIG_PATH=$(dirname "$(find root -name chainflow.pc)")
    prefix=$scratch/root$(pkg-config --variable=prefix chainflow)
    flags() { pkg-config --define-variable=prefix="$prefix" "$@" chainflow; }
fi
PATH=$prefix/bin:$PATH
examples=$prefix/share/chainflow/models

expect 0 $CC -shared -fPIC $(flags --cflags) "$examples/plugin.c" -o plugin.so -lm
expect 2 chainflow solve "$examples/schedule.cfm"
holds stderr "plugin"
expect 0 chainflow check "$examples/schedule.cfm" --plugin plugin.so --derivatives
holds stdout "9 agree with differences"
expect 0 chainflow compare "$examples/schedule.cfm" --plugin plugin.so --gap 1e-9
expect 0 chainflow solve "$examples/schedule.cfm" --plugin plugin.so -o schedule
holds schedule/variables.csv "id,value,gradient,dual"
expect 0 chainflow verify "$examples/schedule.cfm" schedule --plugin plugin.so

davidson=("$examples/city_net.tntp" --plugin plugin.so --cost davidson --set demand_scale=0.3)
expect 0 chainflow check "${davidson[@]}" --derivatives
expect 0 chainflow solve "${davidson[@]}" --gap 1e-10

returns=("$examples/budget.cfm" --plugin ./plugin.so --set cost=returns)
expect 0 chainflow check "${returns[@]}" --derivatives
expect 0 chainflow solve "${returns[@]}" --json
[ "$(key status)" = optimal ] || fail "a concave plugin's maximum is not optimal"
near "$(key objective)" "$(awk 'BEGIN { printf "%.12g", 6 * log(4.4) + 3 * log(4) + 9 * log(6.6) }')" 1e-6

sed 's/= CF_COST_VERSION/= 99/' "$examples/plugin.c" >future.c
expect 0 $CC -shared -fPIC $(flags --cflags) future.c -o future.so -lm
expect 2 chainflow check "$examples/schedule.cfm" --plugin future.so
holds stderr "future.so: the cost is built for interface version 99"
echo 'int other;' | $CC -shared -fPIC -x c - -o other.so
expect 2 chainflow check "$examples/schedule.cfm" --plugin other.so
holds stderr "no chainflow plugin"
expect 2 chainflow check "$examples/schedule.cfm" --plugin missing.so

expect 0 chainflow design "$examples/town.cfm" --effort 0.1
expect 0 "$examples/sweep.sh" --help
for word in $(chainflow --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'); do
    holds "$prefix/share/man/man1/chainflow.1" "$word"
    for flag in $(chainflow "$word" --help | sed -n 's/^.\{6\}\(--[a-z-]*\).*/\1/p'); do
        holds "$prefix/share/man/man1/chainflow.1" "${flag//-/\\-}"
        holds "$CHAINFLOW_SOURCE/doc/command.md" "$flag"
    done
done
. "$prefix/share/bash-completion/completions/chainflow"
COMP_WORDS=(chainflow solve --meth) COMP_CWORD=2
_chainflow
[ "${COMPREPLY[*]}" = --method ] || fail "completion gave '${COMPREPLY[*]}'"

ln -s "$examples" models
# The manual's programs. Each ends with a comment that gives its output.
awk '/^```c$/ { file = "example" ++n ".c"; next } /^```/ { file = "" } file { print >file }' \
    "$CHAINFLOW_SOURCE"/{README.md,doc/api.md}
for example in example*.c; do
    wanted=$(sed -n 's|^/\* Prints: \(.*\) \*/$|\1|p' "$example")
    [ -n "$wanted" ] || fail "$example does not say what it prints"
    expect 0 $CC $CFLAGS -std=c11 -Wall -Werror "$example" $(flags --cflags --libs) -lm -o shared
    expect 0 env LD_LIBRARY_PATH="$prefix/lib" ./shared
    holds stdout "$wanted"
    [[ $CFLAGS != *sanitize* ]] || continue
    expect 0 $CC $CFLAGS -static "$example" $(flags --static --cflags --libs) -o static
    expect 0 ./static
    holds stdout "$wanted"
done
