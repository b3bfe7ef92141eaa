#!/usr/bin/env bash
# Products, formulas of variables, corners and maxima, against optima that are known in closed form.
. "$CHAINFLOW_SOURCE/tests/support/lib.sh"

# ends STATUS OBJECTIVE TOLERANCE ARGUMENT...: and verify agrees.
ends() {
    expect 0 chainflow solve "${@:4}" --json -o out
    [ "$(key status)" = "$1" ] || fail "${*:4} is not $1"
    near "$(key objective)" "$2" "$3"
    expect 0 chainflow verify "$4" out
}
calc() { awk "BEGIN { printf \"%.17g\", $1 }"; }

# alone FORMULA LOWER UPPER [SETTING]: a model of one variable.
alone() {
    printf '[model]\ncost = f\n%s\n[functions]\nid,formula\nf,"%s"\n[variables]\nid,lower,upper\nu,%s,%s\n' \
        "${4:-}" "$1" "$2" "$3" >one.cfm
}

echo "formulas that are shown to be convex"
while IFS=';' read -r formula lower upper optimum; do
    alone "$formula" "$lower" "$upper"
    ends optimal "$(calc "$optimum")" 2e-6 one.cfm
done <<'END'
x * log(x);0;inf;-exp(-1)
x * (log(x / 3) - 1);0;inf;-3
if(x > 0, x * log(x), 0);0;1;-exp(-1)
x * log(x) + (1 - x) * log(1 - x);0;1;-log(2)
x - log(x);0;inf;1
x - 4 * sqrt(x);0;inf;-4
x + 4 / x;0;inf;4
x / (5 - x) - 5 * x;0;5;-16
exp(x) - x;-inf;inf;1
log(1 + exp(x)) - x / 2;-inf;inf;log(2)
sqrt(1 + (x - 2)^2);-inf;inf;1
x^4 - 2 * x^3 + 3 * x * x - 4 * x;-inf;inf;-2
x^3 - 3 * x;0;inf;-2
x^x;0;2;exp(-exp(-1))
1 - log(1 - x^2);-1;1;1
1 + max(0, x - 1)^2 - x;-inf;inf;-0.25
if(abs(x) < 1, x^2 / 2, abs(x) - 0.5) - x / 2;-inf;inf;-0.125
max(x^2, 2 * x + 3);-inf;inf;1
END

echo "a start where the slope is steep is not taken for the optimum"
printf '%s\n' '[model]' 'cost = f' '[functions]' 'id,formula' 'f,x * log(x) + (1 - x) * log(1 - x)' 'g,x^2' \
    '[variables]' 'id,function,lower,upper,start' 'u,f,0,1,0.9999999999999998' 'v,f,0,1,1e-80' 'w,g,-inf,inf,1e-9' >steep.cfm
ends optimal "$(calc "-2 * log(2)")" 2e-6 steep.cfm

echo "piecewise-linear ones end at their corners"
while IFS=';' read -r formula lower upper optimum at; do
    alone "$formula" "$lower" "$upper"
    for start in auto cheapest equal; do
        ends optimal "$optimum" 2e-9 one.cfm --start $start
        near "$(awk -F, '$1 == "u" { print $2 + 10 }' out/variables.csv)" $((at + 10)) 1e-9
    done
done <<'END'
1 + abs(x - 3);-inf;inf;1;3
max(5 - 2 * x, 5 + 3 * x);-7;9;5;0
if(x < 2, 9 - x, 3 * x + 1);0;inf;7;2
2 - x + 2 * (x > 4) * (x - 4);0;10;-2;4
1 + abs(x - 3);0;3;1;3
1 + abs(x - 3);3;8;1;3
END

echo "others are only stationary, and a note says so"
while IFS=';' read -r formula lower upper; do
    alone "$formula" "$lower" "$upper"
    code=0
    chainflow solve one.cfm --json >stdout 2>stderr || code=$?
    [[ $code$(key status) =~ ^(0stationary|4limit)$ ]] || fail "$formula ends $(key status)"
    holds stderr "the function 'f' of variable 'u' is not shown to be convex"
done <<'END'
x^4 - x^2 + x / 10;-3;3
x^3;-1;5
sqrt(x + 1);0;4
min(x^2, (x - 3)^2 - 1);-1;5
x + 5 * (x > 0);0;4
x^2 - 9 * (x > 3);-1;5
x^2 - 100 * exp(-1e12 * (x - 7.123)^2);-10;10
x^2 + 1 / x^2;-3;4
x^2 - log(x^2 - 1) + x;-4;9
x^2 - log(abs(x) - 1) + x;-4;9
END

echo "a corner does not hide a ray, nor make one"
alone "abs(x) - 2 * x" -inf inf
expect 2 chainflow solve one.cfm
holds stderr "falls without end as variable 'u' rises"

echo "maxima"
alone "log(x) - x" 0 inf "maximise = true"
ends optimal -1 1e-6 one.cfm
alone "min(2 * x, 9 - x)" 0 20 "maximise = true"
ends optimal 6 2e-9 one.cfm
alone "x^2" 1 2 "maximise = true"
ends stationary 4 1e-9 one.cfm
expect 2 chainflow solve "$models/braess.cfm" --set maximise=true
holds stderr "'maximise' is for models with variables"

echo "entropy on a simplex, also where a block is empty or the optimum underflows"
for weight in 0.01 0.0005; do
    awk -v w=$weight 'BEGIN {
        print "[model]\ncost = entropy\nweight = " w "\n[functions]\nid,formula"
        print "entropy,c * x + weight * x * (log(x) + 1)\n[blocks]\nid,total\nb,1\nnone,0\n[variables]\nid,block,c"
        for (j = 0; j < 100; j++) { print j ",b," j / 99; sum += exp(-j / 99 / w) }
        print "p,none,1\nq,none,2"
        printf "%.17g", w - w * log(sum) >"optimum" }' >entropy.cfm
    ends optimal "$(cat optimum)" 2e-6 entropy.cfm
done
expect 0 chainflow check entropy.cfm --derivatives
expect 0 chainflow convert entropy.cfm copy.cfm
ends optimal "$(cat optimum)" 2e-6 copy.cfm

echo "entropic transport, against Sinkhorn's scaling"
awk 'BEGIN {
    n = 30; w = 0.01
    print "[model]\ncost = entropy\n[functions]\nid,formula\nentropy,c * x + 0.01 * x * log(x)\n[blocks]\nid,total"
    for (i = 0; i < n; i++) { a[i] = (i + 1) / 465; b[i] = v[i] = 1 / n; printf "%d,%.17g\n", i, a[i] }
    print "[variables]\nid,block,c"
    for (i = 0; i < n; i++) for (j = 0; j < n; j++) {
        c = (i - j) ^ 2 / 900; k[i, j] = exp(-c / w); printf "%d_%d,%d,%.17g\n", i, j, i, c }
    print "[constraints]\nid,lower,upper"
    for (j = 0; j < n; j++) printf "%d,%.17g,%.17g\n", j, b[j], b[j]
    print "[terms]\nconstraint,variable"
    for (i = 0; i < n; i++) for (j = 0; j < n; j++) print j "," i "_" j
    for (pass = 0; pass < 600; pass++) {
        for (i = 0; i < n; i++) { s = 0; for (j = 0; j < n; j++) s += k[i, j] * v[j]; u[i] = a[i] / s }
        for (j = 0; j < n; j++) { s = 0; for (i = 0; i < n; i++) s += k[i, j] * u[i]; v[j] = b[j] / s } }
    for (i = 0; i < n; i++) sum += w * (a[i] * log(u[i]) + b[i] * log(v[i]))
    printf "%.17g", sum >"optimum" }' >transport.cfm
ends optimal "$(cat optimum)" 2e-6 transport.cfm

echo "variables may have different functions, and products beside them"
cat >mixed.cfm <<'END'
[model]
cost = quadratic
[functions]
id,formula
gain,-log(x)
[blocks]
id,total
b,3
[variables]
id,block,function,quadratic
u,b,gain,
v,b,,1
w,b,gain,
[products]
first,second,coefficient
u,u,1
w,w,1
u,w,-1
END
# u = w by symmetry, and u - 1 / u = 3 - 2 u.
u=$(calc "(3 + sqrt(21)) / 6")
ends optimal "$(calc "-2 * log($u) + $u^2 + (3 - 2 * $u)^2 / 2")" 1e-6 mixed.cfm
for method in berry rosen; do
    ends optimal "$(calc "-2 * log($u) + $u^2 + (3 - 2 * $u)^2 / 2")" 1e-6 mixed.cfm --method $method
done
sed 's/-log(x)/-log(y)/' mixed.cfm >bad.cfm
expect 2 chainflow solve bad.cfm
holds stderr "bad.cfm:5: the function 'gain' of variable 'u' names 'y'"

echo "products that are convex only on the feasible set, and ones that are not"
printf '[model]\n[blocks]\nid,total\nb,4\n[variables]\nid,block\nu,b\nv,b\n[products]\nfirst,second,coefficient\nu,v,-1\n' >area.cfm
ends optimal -4 1e-6 area.cfm
sed 's/u,v,-1/u,v,1\nu,u,0.1\nv,v,0.2/' area.cfm >saddle.cfm
ends stationary 1.6 1e-6 saddle.cfm --starts 10
sed -i 's/"stationary"/"optimal"/' out/summary.json
expect 1 chainflow verify saddle.cfm out
holds stderr "not convex"

echo "a step in a link's time is a corner of its cost"
cat >steps.cfm <<'END'
[model]
cost = steps
[functions]
id,formula
steps,time + 5 * (flow > capacity)
[links]
id,from,to,time,capacity,preload
short,A,B,1,7,3
long,A,B,3,100,0
[demands]
id,from,to,amount
d,A,B,10
END
{ cat steps.cfm; printf '[routes]\ndemand,links\nd,short\nd,long\n'; } >listed.cfm
for model in steps.cfm listed.cfm; do
    for method in block berry rosen; do ends optimal 22 1e-9 $model --method $method; done
    near "$(awk -F, '$1 == "short" { print $NF }' out/links.csv)" 2 1e-6
    ends optimal 22 1e-9 $model --warm-start out
done
sed -i '/^short/s/[^,]*$/4/' out/links.csv
expect 1 chainflow verify listed.cfm out
holds stderr "have a gap of"

echo "a band of products under as many rows: falling data that must rise are fitted by their mean"
awk 'BEGIN {
    n = 301
    print "[model]\ncost = quadratic\n[variables]\nid,lower,linear,quadratic"
    for (j = 0; j < n; j++) printf "%d,-inf,%.17g,%d\n", j, j / 150 - 3, j % 300 ? 41 : 21
    print "[products]\nfirst,second,coefficient"
    for (j = 1; j < n; j++) print j - 1 "," j ",-20"
    print "[constraints]\nid,upper"
    for (j = 1; j < n; j++) print j ",0"
    print "[terms]\nconstraint,variable,coefficient"
    for (j = 1; j < n; j++) print j "," j - 1 ",1\n" j "," j ",-1" }' >band.cfm
ends optimal -602 2e-6 band.cfm
