# An operator's five exchanges, each joined to two tandems, with the circuits that are installed.
# The demands are today's matrix, and the nodes' totals are the forecast for three years on.
# doc/operator.md plans the growth.
[model]
format = 1
cost = overflow
loss = 0.01
two_way = true
module = 10
alternates = 2
max_links = 2

[nodes]
id,x,y,transit,originating,terminating
Abbey,0,10,false,150,140
Bridge,9,17,false,95,100
Castle,20,11,false,130,125
Dock,16,0,false,60,70
Elm,3,0,false,85,85
North,8,10,true,,
South,11,5,true,,

[links]
id,from,to,cost,installed
Abbey-North,Abbey,North,180,120
Abbey-South,Abbey,South,220,30
Bridge-North,Bridge,North,170,110
Bridge-South,Bridge,South,220,20
Castle-North,Castle,North,220,40
Castle-South,Castle,South,210,100
Dock-North,Dock,North,230,0
Dock-South,Dock,South,170,90
Elm-North,Elm,North,210,20
Elm-South,Elm,South,190,50
Abbey-Castle,Abbey,Castle,300,60
Abbey-Bridge,Abbey,Bridge,210,30

[demands]
,Abbey,Bridge,Castle,Dock,Elm
Abbey,,32,45,16,12
Bridge,30,,27,10,7
Castle,43,28,,17,9
Dock,15,9,18,,6
Elm,12,8,10,7,
