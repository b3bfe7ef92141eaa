# A linear programme.
[model]
format = 1
cost = linear

[blocks]
id,total
batch,100

[variables]
id,block,lower,upper,linear
oats,batch,0,60,2
corn,batch,0,,3
soy,batch,5,,6
fish,batch,0,,11
sold,,-inf,,-0.5

[constraints]
id,lower,upper
protein,20,
fibre,,7
surplus,,0

[terms]
constraint,variable,coefficient
protein,oats,0.1
protein,corn,0.1
protein,soy,0.5
protein,fish,0.6
fibre,oats,0.1
fibre,corn,0.02
fibre,soy,0.06
surplus,sold,1
surplus,corn,-0.25
