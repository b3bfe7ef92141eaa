\ Two orders are filled from three mills. The orders' rows become blocks, and the mills' rows
\ couple them. The optimum is 630.
Minimize
 cost: 4 north_a + 6 south_a + 9 import_a + 5 north_b + 8 south_b + 9 import_b
Subject To
 order_a: north_a + south_a + import_a = 60
 order_b: north_b + south_b + import_b = 50
 north: north_a + north_b <= 50
 south: south_a + south_b <= 50
End
