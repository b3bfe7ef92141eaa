#!/usr/bin/env bash
# With stacks too large for the cap on memory no thread can start, and the caller does all the work.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
[[ $CFLAGS != *sanitize* ]] || skip "the sanitizers cannot run under a cap on memory"
(ulimit -s 1000000) 2>/dev/null || skip "the limit on stacks cannot be raised"

expect 0 chainflow solve "$models/city_net.tntp" --threads 1 -o alone
(ulimit -s 1000000 && expect 0 capped chainflow solve "$models/city_net.tntp" --threads 4 -o crowded)
cmp alone/links.csv crowded/links.csv || fail "the flows depend on the threads that started"
