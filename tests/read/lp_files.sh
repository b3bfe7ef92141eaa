#!/usr/bin/env bash
# LP and MPS files, part by part. The objectives are worked out by hand.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# Each takes the file's lines joined by |, and then options.
run() {
    tr '|' '\n' <<<"$3" >model
    expect "$1" chainflow "$2" model "${@:4}"
}
gives() {
    run 0 solve "${@:2}" --gap 1e-12 --json
    near "$(key objective)" "$1" 1e-9
}
refused() {
    run 2 check "${@:2}"
    holds stderr "$1"
}
# needs_ignore ITEM OBJECTIVE FILE
needs_ignore() {
    refused "set ignore = $1" "$3"
    gives "$2" "$3" --set ignore="$1"
}
relax=(--set integers=relax)

# At most 3 of the 4 that are needed cost 2, and the rest cost 3.
least='min| obj: 2 x + 3 y' rows='st| c: x + y >= 4' bounds='bounds| x <= 3'
whole="$least|$rows|$bounds"
gives 9 "\\ a; var x|$whole|bin|gen|semi|sos|end"
gives 9 "  MINIMISE|2x+3y|  Subject  To|x+y=>4|  Bound|3>=x|  End"
gives 19 "min| obj: 4 + 2 x + 3 y + 7 - 1|$rows|$bounds|end"
gives 1 "max| 10 - 2 x - 3 y|$rows|$bounds|end"
gives 9 "min| x + 3 y + - -1 * x|st| x + 2 y - y + 1 >= 5 d: 0 x >= -1| e: 0 >= -1|$bounds|end"
gives 9 "$least|st| c: 4 <= x + y <= 9| -inf <= x <= 3|end"
gives -27 "min| -2 x - 3 y|st| 9 >= x + y >= 4|end"
gives 9 "min| 2 x[1,a] + 3 é|st| 1: x[1,a] + é >= 4|bounds| x[1,a] <= 3|end"
gives 9 "min|2 b + 3 e|st|b + e >= 4|bounds|b <= 3|end"
gives 9 "min| 2 gen + 3| + 3 end - 3|st| bin: gen +| end >= 4|bounds|gen <= 3| end <= Infinity|end"
gives 9 "min| 2 inf + 3 free|st| inf + free >= 4|bounds| inf <= 3|end"
gives -5 "min| x|st| x >= -5|bounds| x >= -inf|end"
gives -7 "min| x + y|st| x >= -5|bounds| x free| -2 = y|end"
gives 9 "$least|Lazy Constraints| x + y >= 4|User Cuts| y >= 2|$bounds|end"
gives 11 "$whole|binary| x|end" "${relax[@]}"
gives 9 "min| 2 bin + 3 y|st| bin + y >= 4|bounds| bin <= 3|General| bin| y|end" "${relax[@]}"
refused "model:8: 'bin' is both" "min| 2 bin + 3 y|st| bin + y >= 4|bounds| bin <= 3|General|bin|y|end"
refused "1 variable(s) are semi-continuous" "$whole| 2 <= y <= 9|semi-continuous| y|end"
gives 9 "$whole| 2 <= y <= 9|Semis| y|end" "${relax[@]}"
needs_ignore quadratic 9 "$least + [ x^2 + 4 x * y| ] / 2|st| c: x + y + [ x^2 ] >= 4|$bounds|end"
needs_ignore indicators 9 "$least|$rows| i: x = 1 -> y >= 7|$bounds|end"
needs_ignore sos 9 "$whole|SOS| s: S1:: x:1 y:2|end"
needs_ignore general_constraints 9 "$whole|General Constraints| g: y = MAX ( x , 5 )|end"
needs_ignore piecewise 9 "$whole|PWLObj| x: (0, 0) (1, 5)|end"
needs_ignore scenarios 9 "$whole|Scenario high|st| c: >= 8|end"
needs_ignore later_objectives 9 "min multi-objectives| a: Priority=2 Weight=1| 2 x + 3 y| b: Priority=1| x|$rows|$bounds|end"
refused "model:4: 'y' stands where the line's end" "$least|st| x >= 2 y| + x >= 1|end"
refused "model:4: '>=' stands where a relation like the first" "$least|st| 1 <= x >= 2|end"
refused "model:2: '^' stands where" "min| x^2|end"
refused "model:5: the row 'c' is repeated" "$least|$rows| c: x >= 1|end"
refused "model:5: the rows must follow" "min| x + 3| gen| y|$rows|end"
refused "model:8: text follows End" "$whole|end|$whole|end"
refused "lp_solve" "max: 3x + 2y;|c1: x + y <= 4;"
run 0 check "min| x + 5|st| x >= 1|bounds| xx <= 3|end"
holds stderr "model:6: the variable 'xx' is in no row"
holds stdout "objective (minimised), constant (5), rows (1)"

top='ROWS| N cost| G need' columns='COLUMNS| x cost 2 need 1| y cost 3 need 1'
sides='RHS| b need 4' bounds='BOUNDS| UP b x 3'
whole="NAME|$top|$columns|$sides|$bounds"
gives 9 "$whole|ENDATA"
gives 9 "$top|$columns|RHS| need 0.4D1|BOUNDS| UP x 3| PL y|ENDATA"
gives 9 "name a|rows| n cost| g need|columns| x cost 2 need 1| y cost 3 need 1|$sides|$bounds|endata"
gives 9 "OBJNAME| cost|ROWS| N other| N cost| G need|$columns| y other -1|$sides|$bounds|ENDATA"
card() { printf ' %-2s %-8s  %-8s  %12s   %-8s  %12s|' "$@"; }
gives 9 "NAME|ROWS|$(card N cost)$(card G 'we need' '$ why')COLUMNS|$(card '' 'x 1' cost 2)$(
    card '' '' 'we need' 1)$(card '' y cost 3 'we need' 1)RHS|$(card '' '' 'we need' 4)BOUNDS|$(
    card UP '' 'x 1' 3)ENDATA"

gives 9 "*SENSE:Maximize|OBJSENSE| MIN|$whole|ENDATA"
holds stderr "disagrees with the section OBJSENSE"
for sense in '*SENSE:Minimize|OBJSENSE MAX' 'OBJSENSE|MAXIMIZE'; do gives 12 "$sense|$whole| UP b y 2|ENDATA"; done
refused "model:2: OBJSENSE takes one MIN or MAX" "OBJSENSE| MOST|$whole|ENDATA"

# ranged TYPE SIDE RANGE LEAST MOST
ranged() {
    local text="ROWS| N c| $1 r|COLUMNS| x c 1 r 1|RHS| b r $2 c 100|RANGES| b r $3|BOUNDS| FR b x|ENDATA"
    gives $((100 + $4)) "$text"
    gives $((100 + $5)) "OBJSENSE MAX|$text"
}
ranged G 0 -3 0 3
ranged L 0 3 -3 0
ranged E 5 2 5 7
ranged E 5 -2 3 5

marked="OBJSENSE MAX|ROWS| N c| L r|COLUMNS| M 'MARKER' 'INTORG'| x c 1 r 1| M 'MARKER' 'INTEND'|RHS| b r 5"
gives 1 "$marked|ENDATA" "${relax[@]}"
holds stderr "model:7: the column 'x' is whole and has no bounds, so its upper bound is 1"
for bound in 'LO b x 0' 'MI b x' 'PL b x' 'LI b x 2'; do gives 5 "$marked|BOUNDS| $bound|ENDATA" "${relax[@]}"; done
gives 2 "$marked|BOUNDS| UI b x 2.5|ENDATA" "${relax[@]}"
gives 1 "$marked|BOUNDS| BV b x|ENDATA" "${relax[@]}"
gives 14 "$whole| UP b y 9| FX b x -1| LO b x -1| UP b x -1| LO b y 5|ENDATA" --set objective_offset=1
gives 13 "NAME|$top|$columns|$sides|BOUNDS| UP b x -1|ENDATA"
holds stderr "has only an upper bound, below 0"
refused "semi-continuous" "$whole| LO b y 2| SC b y 9|ENDATA"
gives 9 "$whole| LO b y 2| SC b y 9|ENDATA" "${relax[@]}"
gives -2e12 "ROWS| N c| L r|COLUMNS| x c -1 r 5e-13|RHS| b r 1|BOUNDS| UP b x 1e13|ENDATA"
gives 3e-13 "ROWS| N c|COLUMNS| x c 1|BOUNDS| LO b x 3e-13|ENDATA"
gives 9 "ROWS| N cost|LAZYCONS| G need|USERCUTS| G cut|$columns| y cut 1|$sides cut 2|$bounds|ENDATA"
needs_ignore later_sets 9 "NAME|$top|$columns|$sides| other need 8|$bounds|ENDATA"
needs_ignore quadratic 9 "$whole|QUADOBJ| x x 2|QCMATRIX need| x x 1|ENDATA"
needs_ignore sos 9 "$whole|SOS| S1 SOS s 1| s x 1|ENDATA"
needs_ignore indicators 9 "NAME|$top| G only|$columns| y only 1|$sides only 7|$bounds|INDICATORS| IF only x 1|ENDATA"
refused "model:7: the row 'need' has this value already" "NAME|$top|COLUMNS| x cost 2 need 1| x need 2|ENDATA"
refused "model:8: the column 'x' is repeated" "NAME|$top|$columns| x need 2|ENDATA"
refused "model:8: data follows the heading" "NAME|$top|$columns|RHS b need 4|ENDATA"
refused "model:12: 'SCALING' is no section" "$whole|SCALING|ENDATA"
refused "is it cut short?" "$whole"
