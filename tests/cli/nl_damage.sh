#!/usr/bin/env bash
# A damaged .nl file is refused or solved, and neither crashes nor hangs the command.
# MUTATIONS says how many random changes each file gets.
. "$CHAINFLOW_SOURCE/tests/support/nl.sh"
has_asl || skip "the AMPL Solver Library is not built in"

# survives WHAT: runs bad.nl, and sets `result`.
survives() {
    local code=0
    rm -f bad.sol
    timeout 60 chainflow bad -AMPL max_iterations=50 threads=1 >stdout 2>stderr || code=$?
    [ $code = 0 ] || [ $code = 2 ] || fail "$1 gave exit $code"
    result=$(tail -n 1 bad.sol | cut -d ' ' -f 3)
    [[ $result =~ ^[0-9]+$ ]] || fail "$1 gave no result"
}

# No part of a file passes for the whole.
for lines in $(seq 0 $(($(wc -l <hs62.nl) - 1))); do
    head -n "$lines" hs62.nl >bad.nl
    survives "hs62 cut to $lines lines"
    [ "$result" = 500 ] || fail "hs62 cut to $lines lines was solved"
done
for bytes in $(seq 1 5 $(($(wc -c <binary.nl) - 1))); do
    head -c "$bytes" binary.nl >bad.nl
    survives "binary cut to $bytes bytes"
    [ "$result" = 500 ] || fail "binary cut to $bytes bytes was solved"
done

for change in '2s/3/2000000000/' '8s/3/-3/' 's/^v3$/v4/' 's/^v0$/v99999999/' 's/^3$/2000000000/' \
    's/^4 1$/4 nan/' 's/^0 1$/0 inf/' 's/^0 0$/7 0/' 's/^2 1$/-5 1/' 's/^o43$/o999/'; do
    sed "$change" hs62.nl >bad.nl
    survives "$change"
    [ "$result" = 500 ] || fail "hs62 was solved after $change"
done

# Nesting that is merely deep is no damage.
write_nl deep 1 0 "O0 0, o44, $(yes o16, | head -n 20000) v0, b, 0 1 2, G0 1, 0 0"
ampl deep 1
are value 1

RANDOM=1
words=(0 1 2 3 5 -1 54 76 80 99999 2147483647 1e308 nan '')
for _ in $(seq "${MUTATIONS:-40}"); do
    for stub in hs62 hs28; do
        line=$((RANDOM % $(wc -l <$stub.nl) + 1))
        changes=("s/[-0-9.]\+/${words[RANDOM % ${#words[@]}]}/$((RANDOM % 2 + 1))" d p)
        change=$line${changes[RANDOM % 4 % 3]}
        sed "$change" $stub.nl >bad.nl
        survives "$stub after $change"
    done
    place=$((RANDOM % $(wc -c <binary.nl))) byte=$((RANDOM % 256))
    { head -c $place binary.nl; printf "\\x$(printf %x $byte)"; tail -c +$((place + 2)) binary.nl; } >bad.nl
    survives "binary with $byte at $place"
done
