#!/usr/bin/env bash
# AMPL's solver protocol, and the commands on .nl files.
. "$CHAINFLOW_SOURCE/tests/support/nl.sh"

if ! has_asl; then
    expect 2 chainflow solve hs28.nl
    holds stderr "built without the AMPL Solver Library"
    skip "the AMPL Solver Library is not built in"
fi

expect 0 chainflow -v
holds stdout "$(chainflow --version)"
expect 0 chainflow -=
holds stdout time_limit
! objdump -p "$CHAINFLOW_BUILD/chainflow" | grep amplsolver || fail "every run loads the library"

# The textbook programmes.
for stub in hs28 binary; do
    ampl $stub 0 gap=1e-12
    holds $sol ": optimal"
    are value 0.5 -0.5 0.5
done
ampl hs41 1 gap=1e-10
holds $sol ": stationary"
near "$(objective)" 1.925925925926 1e-9
are value 0.6666667 0.3333333 0.3333333 2
are dual -0.1111111
ampl hs45 1
are value 1 2 3 4 5
ampl hs62 1 gap=1e-10
near "$(objective)" -26272.514487 1e-9
ampl tp265 1
are value 0.5 0.5 0.5 0.5
ampl tp265 1 starts=20 gap=1e-10
near "$(objective)" 0.97474658 1e-7

# 2x + 3y + z + 7 under: a free row; x + y + z = 10; 1 <= x - y <= 2; z + 1 <= 5; x >= -9.
# So z = 4, x = 4 and y = 2. With the objective negated and maximised, the duals change sign.
rows='C3, n1, r, 3, 4 10, 0 1 2, 1 5, 2 -9, b, 2 0, 2 0, 2 0, J0 1, 0 1, J1 3, 0 1, 1 1, 2 1,
    J2 2, 0 1, 1 -1, J3 1, 2 1, J4 1, 0 1'
write_nl least 3 5 "O0 0, n7, $rows, G0 3, 0 2, 1 3, 2 1"
ampl least 0 gap=1e-10
near "$(objective)" 25 1e-9
are value 4 2 4
are dual 0 2.5 -0.5 -1.5 0
write_nl most 3 5 "O0 1, n-7, $rows, G0 3, 0 -2, 1 -3, 2 -1"
ampl most 0 gap=1e-10
near "$(objective)" -25 1e-9
are value 4 2 4
are dual 0 -2.5 0.5 1.5 0

# The shorter row becomes the block, though it comes last: x^2 + y^2 + z^2, x + y + z = 6, x = 1.
write_nl order 3 2 'O0 0, o54, 3, o5, v0, n2, o5, v1, n2, o5, v2, n2, r, 4 6, 4 1, b, 3, 3, 3,
    J0 3, 0 1, 1 1, 2 1, J1 1, 0 1, G0 3, 0 0, 1 0, 2 0'
ampl order 0 gap=1e-12 outlev=1
holds stderr "found 1 block(s) over 1 variable(s)"
are dual 5 -3

# The most of 5 + x - (x - 1)^2 - xy - y^2 where x + y = 2 is at x = 2.5.
pair='b, 3, 3, J0 2, 0 1, 1 1'
write_nl dome 2 1 "O0 1, o1, n5, o54, 3, o5, o0, v0, n-1, n2, o2, v0, v1, o5, v1, n2, r, 4 2, $pair,
    G0 2, 0 1, 1 0"
ampl dome 0 gap=1e-12
near "$(objective)" 6.25 1e-9
are value 2.5 -0.5
are dual -1.5

# The most of log x + 3 log y where x + y = 2, from a start outside the domain.
write_nl logs 2 1 'O0 1, o0, o43, v0, o2, n3, o43, v1, x2, 0 0, 1 2, r, 4 2, b, 2 0, 2 0,
    J0 2, 0 1, 1 1, G0 2, 0 0, 1 0'
ampl logs 1 gap=1e-12
ampl logs 0 gap=1e-12 convex=1
near "$(objective)" 0.523248143765 1e-9
are value 0.5 1.5
are dual 2

# x^1.5 + x + exp(y) - 2y is least at x = 0, where it has no second derivative.
write_nl edge 2 0 'O0 0, o0, o5, v0, n1.5, o44, v1, x2, 0 1, 1 1, b, 0 0 9, 0 0 9, G0 2, 0 1, 1 -2'
ampl edge 0 convex=1 gap=1e-12
are value 0 0.6931472

# No objective; neither that nor rows; a choice of two.
write_nl point 2 1 'r, 4 2, b, 0 0 1, 0 0 1, J0 2, 0 1, 1 1'
ampl point 0
are value 1 1
write_nl bare 1 0 'b, 4 3'
ampl bare 0
are value 3
write_nl two 1 0 'O0 0, o15, v0, O1 0, n0, b, 0 1 2, G0 1, 0 0, G1 1, 0 -1'
ampl two 500
holds $sol "2 objectives; set objno"
ampl two 0 objno=2
are value 2
holds $sol "objno 1 0"
ampl two 0 objno=0
ampl two 500 objno=3
expect 0 chainflow solve two.nl --set objno=2 --json
near "$(key objective)" -2 1e-12

# The other verdicts.
write_nl none 2 1 'O0 0, n0, r, 4 3, b, 0 0 1, 0 0 1, J0 2, 0 1, 1 1, G0 1, 0 1'
ampl none 200
write_nl endless 2 1 "O0 0, n0, r, 4 3, $pair, G0 1, 0 1"
ampl endless 300
ampl hs62 400 max_iterations=0
are value 0.7 0.2 0.1

# Options.
chainflow_options='max_iterations 0  gap="1e-9"' ampl hs62 400
chainflow_options='max_iterations=0' ampl hs62 1 max_iterations=1000
for option in gapp=1 gap=x gap wantsol=16 convex=2 objno=1.5; do
    expect 2 chainflow hs62 -AMPL $option
    holds stderr "${option%=*}"
done
rm least.sol
expect 0 chainflow least wantsol=14
holds stdout "x3 4"
holds stdout "c2 2.5"
[ ! -e least.sol ] && ! grep optimal stdout || fail "wantsol=14 gave more than was wanted"
expect 0 chainflow least.nl wantsol=1
holds least.sol "objno 0 0"
expect 3 chainflow none.nl
expect 2 chainflow absent -AMPL
cp least.nl solve.nl
ampl solve 0
rm solve.sol
mkdir solve.sol
expect 1 chainflow solve.nl -AMPL
sed '1s/.*/g3 1 3 0 0.25/' least.nl >tolerance.nl
ampl tolerance 0
[ "$(sed -n '4p; 12p' $sol | xargs)" = "5 0.25" ] || fail "the header's tolerance is not repeated"

# refused STUB WORDS
refused() {
    ampl "$1" 500
    holds $sol "$2"
    expect 2 chainflow solve "$1.nl"
    holds stderr "$2"
}
write_nl round 2 1 "C0, o2, v0, v1, O0 0, n0, r, 4 3, $pair"
printf 'area\ncost\n' >round.row
refused round "'area' is nonlinear"
for place in '1 0 0 0 0' '0 1 0 0 0' '0 0 0 0 1'; do
    sed "7s/.*/ $place/" least.nl >whole.nl
    refused whole "must be whole"
done
ampl whole 0 integers=relax
sed '3s/.*/ 0 0 1 0 0 0/' least.nl >paired.nl
refused paired complementarity
sed '2s/$/ 1/' least.nl >logic.nl
refused logic "logical constraint"
write_nl sets 2 0 'S0 2 sosno, 0 1, 1 1, S4 2 ref, 0 1, 1 2, O0 0, n0, b, 2 0, 2 0'
refused sets "special ordered sets"
write_nl import 1 0 'F0 0 1 gamma, O0 0, f0 1, v0, b, 2 0, G0 1, 0 0'
refused import "imported function 'gamma'"
while IFS=: read -r name expression; do
    write_nl rough 1 0 "V1 0 0, $expression, O0 0, o44, v1, b, 0 0 1, G0 1, 0 0"
    refused rough "uses $name"
done <<'END'
abs: o15, v0
min: o11, 2, v0, n1
max: o12, 2, v0, n1
floor: o13, v0
if: o35, o22, v0, n1, v0, n1
a piecewise: o64, 2, n-1, n0, n1, v0
abs: o5, n2, o15, v0
END

# The commands, with names.
printf 'share[a]\r\nshare[b]\r\nshare[c]\r\n' >hs62.col
printf 'budget\ncost\n' >hs62.row
expect 0 chainflow solve hs62.nl --gap 1e-10 --json -o out --report
near "$(key objective)" -26272.514487 1e-9
holds out/variables.csv "share[b],0.328"
holds out/blocks.csv "budget,1,"
expect 0 chainflow verify hs62.nl out
expect 0 chainflow check hs62.nl --derivatives
expect 0 chainflow compare hs62.nl
expect 2 chainflow convert hs62.nl out.cfm
holds stderr "only a linear or quadratic"
expect 2 chainflow convert dome.nl dome.nl
expect 2 chainflow solve dome.nl --cost linear
expect 0 chainflow convert dome.nl dome.cfm
for model in dome.nl dome.cfm; do
    expect 0 chainflow solve $model --gap 1e-12 --json
    near "$(key objective)" 6.25 1e-9
done
expect 0 chainflow solve least.nl --set objective_scale=2 --set objective_offset=1 --json
near "$(key objective)" 51 1e-6
printf 'a\na\nb\n' >hs62.col
ampl hs62 1
holds stderr "the .col file does not give"
