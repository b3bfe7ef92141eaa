# A node table and a traffic matrix are enough: links and routes follow from them.
[model]
format = 1
cost = overflow
loss = 0.01
circuit_cost = 100
distance_cost = 12
switching_cost = 40
demands = town-traffic.csv

[nodes]
id,x,y,home
Centre,0,0,West
Harbour,-6,-3,West
Mill,-5,4,West
Park,4,5,East
Airport,9,-2,East
Heath,6,1,East
West,-2,0,
East,4,1,
