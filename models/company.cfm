# A company with two offices. Each may rent SIP channels that include their minutes, and cheap ones
# whose minutes are charged. Tie lines join the offices. Costs are for a month.
# doc/company.md measures the demands from company-calls.csv.gz.
[model]
format = 1
cost = overflow
loss = 0.01
two_way = true
hour_weight = 120

[links]
id,from,to,cost,cost_per_minute
tie,London,Leeds,11,0
London-inclusive,London,Public,24,0
London-metered,London,Public,2,0.009
Leeds-inclusive,Leeds,Public,24,0
Leeds-metered,Leeds,Public,2,0.009

[demands]
from,to,amount
London,Public,8
Leeds,Public,4
London,Leeds,3
Leeds,London,3

[routes]
demand,links
London-Public,London-inclusive
London-Public,London-metered
Leeds-Public,Leeds-inclusive
Leeds-Public,Leeds-metered
London-Leeds,tie
London-Leeds,London-metered|Leeds-metered
Leeds-London,tie
Leeds-London,Leeds-metered|London-metered
