[model]
format = 1
cost = bpr
toll_factor = 0.5

[nodes]
id,x,y,transit
A,0,0,false
B,1,1,
C,1,-1,
D,2,0,

[links]
id,from,to,time,capacity,toll,limit,two_way
AB,A,B,4,10,,,
AC,A,C,6,20,2,,
BC,B,C,1,10,,,true
BD,B,D,5,10,,8,
'=CD,C,D,3,15,,,

[demands]
from,to,amount
A,D,25
B,D,4
A,D,3
