# A programme without a network, for the `ramping` cost of plugin.c. In each of three hours two
# generators and a store must meet the load. Charging the store takes power, so its coefficient is
# negative; and the two dear hours share a limit on gas.
[model]
format = 1
cost = ramping
lag = 3
change_cost = 2

[blocks]
id,total
night,40
morning,95
evening,120

[variables]
id,block,coefficient,lower,upper,linear,quadratic
coal1,night,1,20,70,3,0.02
gas1,night,1,0,80,6,0.05
charge1,night,-1.1,-15,15,-5,0.1
coal2,morning,1,20,70,3,0.02
gas2,morning,1,0,80,6,0.05
charge2,morning,-1.1,-15,15,-5,0.1
coal3,evening,1,20,70,3,0.02
gas3,evening,1,0,80,6,0.05
charge3,evening,-1.1,-15,15,-5,0.1

[constraints]
id,upper
gas,45

[terms]
constraint,variable,coefficient
gas,gas2,1
gas,gas3,1
