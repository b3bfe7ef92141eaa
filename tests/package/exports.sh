#!/usr/bin/env bash
# The shared library exports the headers' functions, and nothing else.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
library=$CHAINFLOW_BUILD/.libs/libchainflow
[ -e "$library.so" ] || skip "there is no shared library"
[[ $CFLAGS != *--coverage* ]] || skip "the coverage runtime brings symbols of its own"

expect 0 nm -D --defined-only "$library.so"
awk '{ print $3 }' stdout | sort >exported
cat "$CHAINFLOW_SOURCE"/include/chainflow.h "$CHAINFLOW_SOURCE"/include/chainflow/*.h |
    sed -n 's/^CF_API [^(]*\(cf_[a-z_]*\)(.*/\1/p' | sort >declared
diff declared exported || fail "the shared library's symbols are not the header's"
