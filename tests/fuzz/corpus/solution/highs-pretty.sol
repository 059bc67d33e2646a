Columns
    Index Status        Lower        Upper       Primal         Dual  Name
        0     BS            0          inf            3            0  make
        1     LB            0          inf            0            2  buy
        2     BS         -inf          inf     0.333333            0  sell
        3     LB            0          inf            0            3  hold
        4     BS            0          inf            4            0  lend
        5     BS            0          inf            3            0  ship
        6     BS            0          inf            2            0  store
        7     UB            0            2            2           -9  top
        8     LB            0          inf            0            3  idle
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0     UB         -inf            3            3          -10  cap
        1     LB            1          inf            1      1.33333  floor
        2     FX            4            4            4           -2  balance
        3     UB            1            3            3          -20  band
        4     LB            2            6            2            5  belt
        5     BS         -inf          100            5           -0  spare

Model status: Optimal

Objective value: -97.6666666666667
