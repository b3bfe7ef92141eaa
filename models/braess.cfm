# Braess's paradox, with generated routes. At equilibrium the 6 travellers take 92 minutes each.
# Without the bridge they would take 83, which is what --set objective=system finds.
[model]
format = 1
cost = bpr
capacity = 1
beta = 1

[nodes]
id,x,y
home,0,1
north,2,2
south,2,0
work,4,1

[links]
id,from,to,time,alpha
north-in,home,north,1e-9,1e10
north-out,north,work,50,0.02
south-in,home,south,50,0.02
south-out,south,work,1e-9,1e10
bridge,north,south,10,0.1

[demands]
id,from,to,amount
trips,home,work,6
