# Generated routes. The limits of BD and AC, and the constraint, all bind.
[model]
format = 1
cost = bpr

[links]
id,from,to,time,capacity,limit
AB,A,B,2,20,
AC,A,C,3,20,9
BC,B,C,1,15,
BD,B,D,3,20,10
CD,C,D,2,25,
AD,A,D,12,20,
BE,B,E,5,10,
ED,E,D,4,10,

[demands]
from,to,amount
A,D,30
B,D,8
A,C,3

[constraints]
id,upper
noise,20

[terms]
constraint,link,coefficient
noise,BC,1
noise,CD,1
