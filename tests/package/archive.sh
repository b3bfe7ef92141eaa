#!/usr/bin/env bash
# The static library defines only cf_ symbols and no writable data, and never prints or exits.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
library=$CHAINFLOW_BUILD/.libs/libchainflow
[ -e "$library.a" ] || skip "there is no static library"
[[ $CFLAGS != *--coverage* && $CFLAGS != *sanitize* ]] || skip "instruments bring data of their own"

expect 0 nm "$library.a"
! grep -E ' [TDBR] ' stdout | grep -v ' cf_' || fail "the static library defines other symbols"
! grep -E ' U (exit|abort|printf|puts|fprintf|stdout|stderr|setlocale|__assert_fail)$' stdout ||
    fail "the library prints or exits"
expect 0 size -A "$library.a"
! grep -E '^\.(data|bss) +[1-9]' stdout || fail "the library has mutable globals"
