# Listed routes. The limits of AB and TC bind, and so does one route's lower bound.
[model]
format = 1
cost = kleinrock

[links]
id,from,to,capacity,limit
AB,A,B,30,9
AC,A,C,12,
AT,A,T,40,35
TB,T,B,20,
TC,T,C,25,4
CB,C,B,10,

[demands]
id,from,to,amount
A-B,A,B,16
A-C,A,C,10

[routes]
demand,links,lower
A-B,AB,
A-B,AT|TB,
A-B,AC|CB,1
A-C,AC,
A-C,AT|TC,
