# Models for the tests of `convert` to LP and MPS. `programmes` lists each with its optimum, which
# is worked out by hand; a name that ends in "max" maximises.
programmes='bounds:-12 bounds-max:37 names:21 no-rows:2 routes:74 classes:123 products:22.875
    products-max:7.125 roads:220'

# The least has a = 1, b = -3, c = 2, d = -7, e = -2 and f = 4. The most has a = 5, b = -1, d = 3,
# e = 6 and f = 2.
cat >bounds.cfm <<'END'
[model]
cost = linear
objective_offset = -1
[blocks]
id,total
one,6
[variables]
id,block,coefficient,lower,upper,linear
a,,,1,5,1
b,,,-3,-1,1
c,,,2,2,1
d,,,-inf,3,1
e,,,-inf,inf,1
f,one,1.5,0,inf,-0.5
g,one,1,0,3,7
idle,,,0,inf,0
[constraints]
id,lower,upper
floor,-7,
range,-2,6
wide,-1e15,100
free,,
empty,-1,1
[terms]
constraint,variable,coefficient
floor,d,1
range,e,0.5
range,e,0.5
wide,a,1
free,a,1
END
sed 's/^objective_offset.*/objective_offset = 2\nmaximise = true/' bounds.cfm >bounds-max.cfm

# Each id has a block and a constraint of the same name, and costs 1.
long=$(printf 'x%.0s' {1..300})
ids=('a b' a_b a-b 1st e1 .5 end st free inflow RHS NAME BND é è "$long" "${long}y" objective
    constant '$a')
{
    printf '[model]\ncost = linear\nlinear = 1\nobjective_offset = 1\n[blocks]\nid,total\n'
    printf '%s,1\n' "${ids[@]}"
    printf '[variables]\nid,block,upper\n'
    for id in "${ids[@]}"; do echo "$id,$id,9"; done
    printf '[constraints]\nid,lower,upper\n'
    printf '%s,0.5,2\n' "${ids[@]}"
    printf '[terms]\nconstraint,variable\n'
    for id in "${ids[@]}"; do echo "$id,$id"; done
} >names.cfm

printf '[model]\ncost = linear\n[variables]\nid,lower,linear\nx,2,1\n' >no-rows.cfm

# Of 20, the limit lets 6 pay 1, the constraint lets 3 pay 2, the bound lets 2 pay 4, and 9 pay 6.
cat >routes.cfm <<'END'
[model]
cost = linear
demand_scale = 2
[links]
id,from,to,linear,limit
1,A,B,1,6
2,A,B,2,
3,A,C,1,
4,C,B,3,
5,A,B,6,
[demands]
id,from,to,amount
A-B,A,B,10
[routes]
demand,links,upper
A-B,1,
A-B,2,
A-B,3|4,2
A-B,5,
[constraints]
id,upper
narrow,6
[terms]
constraint,link,coefficient
narrow,2,2
END

# The 10 trucks are 20 pce. The turn makes the way through C cost 5, and its bound lets 3 trucks by.
cat >classes.cfm <<'END'
[model]
cost = linear
objective_offset = -5
[classes]
id,pce
truck,2
[links]
id,from,to,linear
1,A,C,1
2,C,B,1
3,A,B,7
[turns]
from_link,to_link,penalty
1,2,3
[demands]
id,from,to,amount,class
A-B,A,B,10,truck
[routes]
demand,links,upper
A-B,1|2,3
A-B,3,
END

# This is 44 - 13 x + 2 x^2.
cat >products.cfm <<'END'
[model]
cost = quadratic
[blocks]
id,total
b,4
[variables]
id,block,linear,quadratic
x,b,2,2
y,b,3,1
[products]
first,second,coefficient
x,y,3
y,x,-2
y,y,1.5
END
sed 's/^cost.*/&\nobjective_scale = -1\nobjective_offset = 30/' products.cfm >products-max.cfm

# The flows are 6 and 14, which cost 78 and 126.
cat >roads.cfm <<'END'
[model]
cost = quadratic
objective_offset = 16
[links]
id,from,to,linear,quadratic
1,A,B,10,1
2,A,C,1,0.5
3,C,B,1,0.5
[demands]
id,from,to,amount
A-B,A,B,20
[routes]
demand,links
A-B,1
A-B,2|3
END
