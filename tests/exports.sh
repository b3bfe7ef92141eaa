#!/usr/bin/env bash
# The libraries define only cf_ symbols and no writable data, and call nothing that prints or exits.
. "$CHAINFLOW_SOURCE/tests/lib.sh"
library=$CHAINFLOW_BUILD/.libs/libchainflow
[ -e "$library.so" ] && [ -e "$library.a" ] || exit 77
# The coverage runtime brings symbols and counters of its own.
[[ $CFLAGS != *--coverage* ]] || exit 77

expect 0 nm -D --defined-only "$library.so"
awk '{ print $3 }' stdout | sort >exported
cat "$CHAINFLOW_SOURCE"/include/chainflow.h "$CHAINFLOW_SOURCE"/include/chainflow/*.h |
    sed -n 's/^CF_API [^(]*\(cf_[a-z_]*\)(.*/\1/p' | sort >declared
diff declared exported || fail "the shared library's symbols are not the header's"

expect 0 nm "$library.a"
! grep -q __asan stdout || exit 0
! grep -E ' [TDBR] ' stdout | grep -v ' cf_' || fail "the static library defines other symbols"
! grep -E ' U (exit|abort|printf|puts|fprintf|stdout|stderr|setlocale|__assert_fail)$' stdout ||
    fail "the library prints or exits"
expect 0 size -A "$library.a"
! grep -E '^\.(data|bss) +[1-9]' stdout || fail "the library has mutable globals"
