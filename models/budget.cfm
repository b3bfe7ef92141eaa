# A budget for advertising, spread over three media with falling returns.
[model]
format = 1
cost = sales
maximise = true

[functions]
id,formula
sales,reach * log(1 + x)

[blocks]
id,total
budget,12

[variables]
id,block,reach
tv,budget,6
radio,budget,3
web,budget,9

[constraints]
id,upper
screens,9

[terms]
constraint,variable
screens,tv
screens,web
