[model]
format = 1
cost = quadratic

[blocks]
id,total
mix,10

[variables]
id,block,coefficient,lower,upper,linear,quadratic
x,mix,1,0,6,1,1
y,mix,2,-inf,,2,0.5
z,,,-1,1,3,1

[constraints]
id,upper
cap,4

[terms]
constraint,variable,coefficient
cap,y,1
cap,z,-0.5
