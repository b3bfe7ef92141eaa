#!/usr/bin/env bash
# Quadratic objectives in LP and QPS files. The optima are worked out by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# Each takes the file's lines joined by |, and then options.
run() {
    tr '|' '\n' <<<"$3" >model
    expect "$1" chainflow "$2" model "${@:4}"
}
gives() {
    run 0 solve "${@:2}" --gap 1e-12 --json
    near "$(key objective)" "$1" 1e-9
    [ "$(key status)" = optimal ] || fail "the status is not optimal"
}
refused() {
    run 2 check "${@:2}"
    holds stderr "$1"
}

# On x + y = 4, 2 x + 3 y + x^2 + x y + 2 y^2 is 44 - 13 x + 2 x^2, which is least at x = 3.25.
least=22.875 rest='st| c: x + y = 4|end'
gives $least "min| 2 x + 3 y + [ 2 x ^ 2 + 2 x * y + 4 y ^ 2 ] / 2|$rest"
gives $least "min| obj: [2 x^2+x*y+y*x+4 y ^2]/2 + 2 x + 3 y|$rest"
gives $least "min|obj:|+2 x|+3 y|+ [|+2 x * x|+2 x * y|+4 y ^ 2|] / 2|$rest"
gives $least "min| 2 x + [ x^2 ] - [ - 2 * x * y - 4 y^2 ] / 2 + 3 y|$rest"
gives $least "min| 2 end + 3 y[1] + [|end * y[1] + end ^ 2 + 2 y[1]^2 ]|st| end + y[1] = 4|End"
negated="max| - 2 x - 3 y - [ 2 x ^ 2 + 2 x * y + 4 y ^ 2 ] / 2 + 30|$rest"
gives 7.125 "$negated"
gives 7.125 "$negated" --set maximise=true
gives 7.125 "${negated/max/min}" --set maximise=true
gives $least "max| 2 x + 3 y + [ 2 x ^ 2 + 2 x * y + 4 y ^ 2 ] / 2|$rest" --set maximise=false
gives 22 "$negated" --set ignore=quadratic
refused "model:2: the objective has quadratic terms, and the cost is linear" "$negated" --cost linear
refused "model:3: '3' stands where the power 2" "min| [ x ^ 2| + y ^ 3 ] / 2|$rest"
refused "model:2: ']' stands where ^ 2 or *" "min| [ x ^ 2 + y ] / 2|$rest"
refused "model:2: 'y' stands where a sign or ]" "min| [ x ^ 2 y ^ 2 ] / 2|$rest"
refused "model:2: '*' stands where a sign or ]" "min| [ x * y * x ] / 2|$rest"
refused "model:2: the brackets are divided by 0" "min| [ x ^ 2 ] / 0|$rest"
refused "model:4: the row has quadratic terms" "min| x|st| x + [ x ^ 2 ] <= 1|end"

top='NAME|ROWS| N cost| E c|COLUMNS| x cost 2 c 1| y cost 3 c 1|RHS| b c 4'
for section in 'QUADOBJ| x x 2| x y 1| y y 4' 'QSECTION cost| y y 4 x 1| x x 2' \
    'QMATRIX| x x 2| x y 1| y x 1| y y 4'; do
    gives $least "$top|$section|ENDATA"
    gives 12.875 "$top cost 10|$section|ENDATA"
    ! grep -q warning stderr || fail "there is a warning"
    gives 8 "$top|$section|ENDATA" --set ignore=quadratic
done
gives -4.875 "OBJSENSE MAX|$top|QUADOBJ| x x -2| x y -1| y y -4|ENDATA"
refused "model:12: the entry for 'y' and 'x' is given in both orders" "$top|QUADOBJ| x y 1| y x 1|ENDATA"
refused "model:12: the entry for 'x' and 'x' is repeated" "$top|QUADOBJ| x x 1| x x 1|ENDATA"
refused "model:11: the entry for 'x' and 'y' is given in one order" "$top|QMATRIX| x y 1|ENDATA"
refused "model:12: the entry for 'y' and 'x' differs" "$top|QMATRIX| x y 1| y x 2|ENDATA"
refused "model:11: the entry for 'x' and 'y' is not finite" "$top|QUADOBJ| x y inf|ENDATA"
refused "model:11: the column 'z' is not under COLUMNS" "$top|QUADOBJ| x z 1|ENDATA"
refused "model:11: the line has too few" "$top|QUADOBJ| x 1|ENDATA"
refused "model:12: the objective has both" "$top|QUADOBJ| x x 1|QMATRIX| y y 1|ENDATA"
refused "model:10: the row 'd' is not under ROWS" "$top|QSECTION d| x x 1|ENDATA"
for section in 'QSECTION c| x x 1' 'QCMATRIX c| x x 1' 'CSECTION k 0 QUAD| x'; do
    refused "model:11: the file has quadratic rows or cones" "$top|$section|ENDATA"
done

# The fixed form, with blanks in names and DOS line ends.
card() { printf ' %-2s %-8s  %-8s  %12s\r|' "$@"; }
gives $least "NAME|ROWS|$(card N cost)$(card E c)COLUMNS|$(card '' 'x 1' cost 2 '' 'x 1' c 1)$(
    card '' y cost 3 '' y c 1)RHS|$(card '' b c 4)QUADOBJ|$(
    card '' 'x 1' 'x 1' 2 '' 'x 1' y 1 '' y y 4)ENDATA"
