# Coupling rows of each kind, over variables that are free, or unbounded on one side.
[model]
format = 1
cost = quadratic

[blocks]
id,total
mix,10

[variables]
id,block,coefficient,lower,upper,linear,quadratic
a,mix,1,0,,1,1
b,mix,2,-inf,,2,0.5
c,mix,1,0,3,-4,1
free,,,-inf,,3,2
below,,,-inf,2,-1,1
above,,,1,,2,1

[constraints]
id,lower,upper
equal,1,1
most,,2
least,4,
range,-20,20

[terms]
constraint,variable,coefficient
equal,a,1
equal,free,1
most,b,1
most,below,0.5
least,a,1
least,above,1
range,c,1
range,free,-2
