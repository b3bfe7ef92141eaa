#!/usr/bin/env bash
# Progress is shown on a terminal.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"
needs script

expect 0 script -qec "chainflow solve '$models/metro.cfm'" /dev/null </dev/null
holds stdout "iteration 0"
