#!/usr/bin/env bash
# Checks against public networks and their reference values: make check-data DATA_DIR=FOLDER
data=$(cd "${1:?give the data folder}" && pwd)
. "$CHAINFLOW_SOURCE/tests/lib.sh"

echo "telephone networks"
expect 0 chainflow solve "$data/metro/metro62.cfm" --set dimensioning=berry --json -o metro62
at_most "$(key objective)" 3074500
expect 0 chainflow verify "$data/metro/metro62.cfm" metro62 --set dimensioning=berry --gap 1e-6
for start in auto equal; do
    expect 0 chainflow solve "$data/sndlib/polska.cfm" --set dimensioning=berry --gap 1e-7 \
        --start $start --json
    at_most "$(key objective)" 32004
    expect 0 chainflow solve "$data/sndlib/polska.cfm" --gap 1e-7 --start $start
done

echo "telephone designs"
expect 0 chainflow design "$data/metro/metro24.cfm" --json
at_most "$(key objective)" 1057000
expect 0 chainflow design "$data/sndlib/polska.cfm" --effort 0.2 --holding-times 4000
