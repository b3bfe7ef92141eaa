#!/usr/bin/env bash
# A MathProg model is a script. It can touch no file, crash nothing, and outlast no request to stop.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

programme='var x >= 0; minimize cost: 2 * x; s.t. need: x >= 4;'

# gives STATEMENTS [OPTION ...]: they leave the programme's answer as it is.
gives() {
    printf '%s\n' "$programme" "$1" >model
    expect 0 chainflow solve model --json "${@:2}"
    near "$(key objective)" 8 1e-9
    [ ! -e out ] || fail "'$1' wrote a file"
}

# refused ITEM STATEMENTS
refused() {
    printf '%s\n' "$programme" "$2" >model
    expect 2 chainflow check model
    holds stderr "model:2: this statement would read or write other files"
    holds stderr "set ignore = $1"
    gives "$2" --set ignore="$1"
}

gives 'printf "%s > ", if 4 > 3 then "a" else if 1 >= 2 then "b" else "c", (1 > 0); display 1 > 0;'
gives 'printf {i in 1..3: i > 1}: "%d", if (if i > 2 then 1) > 0 and i <> 3 then 1;'
gives 'var table{1..2} >= 0; var printf >= 0; s.t. c{i in 1..2}: sum{j in 1..2} table[j] + printf >= 0;'
gives 'for {i in 1..2} { for {j in 1..2}: { check i > 0; } } solve; printf "a" > "out";'
gives '/* ; table t OUT */ param p symbolic := "; table"; set S; data; set S := table printf; end;'
refused printf 'printf "a" > "out";'
refused printf 'for {i in 1..2} printf "%d", if i > 1 then 1 else 2 >> "out";'
refused printf 'param solve := 1; for {i in 1..2} { check i > 0; printf("a")>"o"&"ut"; }'
refused table 'for {i in 1..2} {} table t {i in 1..2} OUT "CSV" "out": i;'

printf '%s\n' 'for {i in 1..2} { check i > 0; }' "$programme" >model
expect 0 chainflow check model
printf '%s\n' "$programme" 'param p := 1; check p > 2;' >model
expect 2 chainflow check model
holds stderr "model:2: check failed"

recursion() {
    echo "param f{n in 0..$1} := if n = 0 then 0 else f[n - 1] + 1; var x >= f[$1]; minimize c: x;" >model
}
recursion 5000
expect 0 chainflow solve model --json
near "$(key objective)" 5000 0
echo 'param f{n in 0..1} := f[1 - n]; var x >= f[0]; minimize c: x;' >model
expect 2 chainflow check model
holds stderr "recurses or nests too deeply"

printf '%s\n' "$programme" 'for {i in 1..1e4, j in 1..1e4, k in 1..1e4} check i > 0;' >endless

# ended COMMAND SIGNAL CODE: the signal goes to the command alone, and its child must end too.
ended() {
    local command child= code=0 tries
    chainflow "$1" endless >stdout 2>stderr &
    command=$!
    for ((tries = 0; tries < 2000; tries++)); do
        child=$(grep -ls "^PPid:.$command\$" /proc/[0-9]*/status | head -n 1)
        [ -z "$child" ] && sleep 0.01 || break
    done
    kill -"$2" $command
    wait $command 2>/dev/null || code=$?
    [ -n "$child" ] && [ $code = "$3" ] || fail "after SIG$2, $1 gave exit $code with the child '$child'"
    for ((tries = 0; tries < 2000; tries++)); do
        grep -qs '^State:.[^ZX]' "$child" && sleep 0.01 || return 0
    done
    fail "the child outlasted SIG$2"
}
[ -e /proc/self/status ] || skip "there is no /proc to find the child in"
ended solve INT 4
holds stderr "endless: interrupted"
ended check KILL 137
