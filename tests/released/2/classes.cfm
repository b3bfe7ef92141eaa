# Cars and vans share their routes; trucks have their own costs and bans.
[model]
format = 1
cost = bpr
u_turns = ban

[classes]
id,pce,toll_factor,distance_factor
car,1,1,0
van,1.5,1,0
truck,2.5,0.5,0.2

[functions]
id,formula
ramp,time * (1 + 0.5 * (flow / capacity)^2)

[links]
id,from,to,time,capacity,length,toll,toll:truck,allowed,function,preload,two_way
AB,A,B,4,20,3,,,,,2,
AC,A,C,5,25,4,1,4,,conical,,
BC,B,C,1,10,1,,,,ramp,,true
BD,B,D,5,15,4,,,,,,
CD,C,D,3,20,2,,,,,,
AD,A,D,11,10,6,,,car|van,,,

[turns]
from_link,to_link,penalty,allowed
AB,BC,0.5,car|van
AC,BC,inf,
AC,CD,0.25,

[demands]
from,to,class,amount
A,D,car,30
A,D,van,6
A,D,truck,5
B,D,car,8
A,C,truck,2
