# Small enough to check by hand: 10 units go from A to B by two roads.
# The marginal costs are 1 + x on the short road and 4 + x/2 on the long one. They are equal, at
# 19/3, when the roads carry 16/3 and 14/3. The cost is then 131/3 = 43.667.
# The ferry costs 7 even when empty, so it stays unused, with a dual of 7 - 19/3 = 2/3.
[model]
format = 1
cost = quadratic

[links]
id,from,to,linear,quadratic
short,A,B,1,1
long,A,B,4,0.5
ferry,A,B,7,0.1

[demands]
id,from,to,amount
trips,A,B,10

[routes]
demand,links
trips,short
trips,long
trips,ferry
