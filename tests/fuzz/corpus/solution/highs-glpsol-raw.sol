c Problem:    lp
c Rows:       7
c Columns:    9
c Non-zeros:  19
c Status:     OPTIMAL
c Objective:  cost = -97.66666667 (MINimum)
c
s bas 7 9 f f -97.6666666666667
i 1 b -97.666666666667 0
i 2 u 3 -10
i 3 l 1 1.3333333333333
i 4 s 4 -2
i 5 u 3 -20
i 6 l 2 5
i 7 b 5 0
j 1 b 3 0
j 2 l 0 2
j 3 b 0.3333333333333 0
j 4 l 0 3
j 5 b 4 0
j 6 b 3 0
j 7 b 2 0
j 8 u 2 -9
j 9 l 0 3
e o f
