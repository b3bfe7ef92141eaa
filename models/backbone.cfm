# An invented backbone of eight routers, in gigabits a second. With a direction of 0 a row is two
# links, one each way. The metric is the length. doc/data-networks.md adds two more hours.
[model]
format = 1
cost = utilisation
demands = backbone-day.csv

[nodes]
id,x,y
Alder,0,30
Brook,18,52
Crag,22,12
Dale,40,34
Esk,52,60
Fen,58,8
Glen,72,38
Holm,94,22

[links]
id,from,to,direction,capacity,metric
Alder-Brook,Alder,Brook,0,100,28
Alder-Crag,Alder,Crag,0,100,28
Alder-Dale,Alder,Dale,0,100,40
Brook-Dale,Brook,Dale,0,40,28
Brook-Esk,Brook,Esk,0,40,35
Crag-Dale,Crag,Dale,0,100,28
Crag-Fen,Crag,Fen,0,40,36
Dale-Glen,Dale,Glen,0,100,32
Esk-Glen,Esk,Glen,0,100,30
Fen-Glen,Fen,Glen,0,100,33
Fen-Holm,Fen,Holm,0,40,39
Glen-Holm,Glen,Holm,0,100,27
