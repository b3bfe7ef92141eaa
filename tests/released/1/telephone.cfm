# The smallest alternative-routing network: A's calls to B and C try a direct group, and then
# overflow to a shared route through the tandem T.
[model]
format = 1
cost = overflow
loss = 0.01

[links]
id,from,to,cost
AB,A,B,200
AC,A,C,240
AT,A,T,170
TB,T,B,110
TC,T,C,120

[demands]
id,from,to,amount
A-B,A,B,20
A-C,A,C,14
A-T,A,T,45
T-B,T,B,30
T-C,T,C,25

[routes]
demand,links
A-B,AB
A-B,AT|TB
A-C,AC
A-C,AT|TC
A-T,AT
T-B,TB
T-C,TC
