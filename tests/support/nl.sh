# Shared by the tests of .nl files: writes the textbook programmes, and reads .sol files.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

has_asl() { grep -q '^ASL_CFLAGS = .' "$CHAINFLOW_BUILD/Makefile"; }

# write_nl STUB VARIABLES ROWS LINES: the lines are joined by commas. It adds the header, the rows'
# empty expressions and the columns' counts.
write_nl() {
    tr ',' '\n' <<<"$4" | sed 's/^ *//; /^$/d' | awk -v n="$2" -v m="$3" '
        /^[A-Za-z]/ { part = substr($1, 1, 1) }
        /^C/ { given[$1] } /^O/ { objectives++ } /^V/ { defined++ } /^F/ { functions++ }
        /^[0-9]/ && part == "J" { in_rows++; column[$1]++ }
        /^[0-9]/ && part == "G" { in_objectives++ }
        { body = body $0 "\n" }
        END { printf "g3 1 1 0\n %d %d %d 0 0\n 0 %d\n 0 0\n 0 %d 0\n 0 %d 0 1\n 0 0 0 0 0\n",
                  n, m, objectives, objectives, n, functions
              printf " %d %d\n 0 0\n 0 0 %d 0 0\n", in_rows, in_objectives, defined
              for (i = 0; i < m; i++) if (!(("C" i) in given)) print "C" i "\nn0"
              if (m > 0) print "k" n - 1
              for (j = 0; m > 0 && j < n - 1; j++) print sum += column[j]
              printf "%s", body }' >"$1.nl"
}

# ampl STUB RESULT [OPTION...]: solves, and expects that solve_result_num.
ampl() {
    sol=$1.sol
    rm -f "$sol"
    expect 0 timeout 60 chainflow "$1" -AMPL "${@:3}"
    [ "$(tail -n 1 "$sol" | cut -d ' ' -f 3)" = "$2" ] || fail "$1 did not end with $2"
}

# These read the last .sol file, whose sizes are on lines 8 to 11. Rows and variables count from 1.
dual() { sed -n "$((11 + $1))p" "$sol"; }
value() { dual $(($(sed -n 9p "$sol") + $1)); }
objective() { sed -n '1s/.*objective \([^,]*\),.*/\1/p' "$sol"; }

# are dual|value NUMBER...: each to within 1e-5.
are() {
    local place=0 wanted
    for wanted in "${@:2}"; do
        place=$((place + 1))
        awk -v a="$($1 $place)" -v b="$wanted" \
            'BEGIN { exit !(a ~ /^-?[0-9]/ && (a - b) ^ 2 <= 1e-10) }' ||
            fail "$1 $place of $sol is '$($1 $place)', not $wanted"
    done
}

write_nl hs28 3 1 'O0 0, o0, o5, o0, v0, v1, n2, o5, o0, v1, v2, n2, x3, 0 -4, 1 1, 2 1,
    r, 4 1, b, 3, 3, 3, J0 3, 0 1, 1 2, 2 3, G0 3, 0 0, 1 0, 2 0'
write_nl hs41 4 1 'O0 0, o1, n2, o2, o2, v0, v1, v2, x4, 0 2, 1 2, 2 2, 3 2, r, 4 0,
    b, 0 0 1, 0 0 1, 0 0 1, 0 0 2, J0 4, 0 1, 1 2, 2 2, 3 -1, G0 3, 0 0, 1 0, 2 0'
write_nl hs45 5 0 'O0 0, o1, n2, o3, o2, o2, o2, o2, v0, v1, v2, v3, v4, n120,
    x5, 0 2, 1 2, 2 2, 3 2, 4 2, b, 0 0 1, 0 0 2, 0 0 3, 0 0 4, 0 0 5, G0 5, 0 0, 1 0, 2 0, 3 0, 4 0'
# The defined variables are x3 + 0.03, and x2 more than that.
write_nl hs62 3 1 'V3 1 0, 2 1, n0.03, V4 1 0, 1 1, v3, O0 0, o2, n-32.174, o54, 3,
    o2, n255, o43, o3, o0, v0, v4, o0, o2, n0.09, v0, v4,
    o2, n280, o43, o3, v4, o0, o2, n0.07, v1, v3,
    o2, n290, o43, o3, v3, o0, o2, n0.13, v2, n0.03, x3, 0 0.7, 1 0.2, 2 0.1,
    r, 4 1, b, 0 0 1, 0 0 1, 0 0 1, J0 3, 0 1, 1 1, 2 1, G0 3, 0 0, 1 0, 2 0'
write_nl tp265 4 2 'O0 0, o1, o1, n2, o44, o2, o2, n-10, v0, o44, o16, v2,
    o44, o2, o2, n-10, v1, o44, o16, v3, x4, 0 0, 1 0, 2 0, 3 0, r, 4 1, 4 1,
    b, 2 0, 2 0, 2 0, 2 0, J0 2, 0 1, 1 1, J1 2, 2 1, 3 1, G0 4, 0 0, 1 0, 2 0, 3 0'

# HS28 in the binary form. A word is a letter, a 32-bit integer, or a double's two highest bytes.
{
    head -n 10 hs28.nl | sed '1s/g/b/; 6s/.*/ 0 0 1 1/'
    for word in C 0 n 0000 O 0 0 o 0 o 5 o 0 v 0 v 1 n 4000 o 5 o 0 v 1 v 2 n 4000 x 1 0 c010 \
        r =4 3ff0 b =3 =3 =3 k 2 1 2 J 0 3 0 3ff0 1 4000 2 4008 G 0 3 0 0000 1 0000 2 0000; do
        case $word in
        [0-9]) printf "\\x0$word\\0\\0\\0" ;;
        ????) printf "\\0\\0\\0\\0\\0\\0\\x${word:2}\\x${word:0:2}" ;;
        *) printf %s "${word#=}" ;;
        esac
    done
} >binary.nl
