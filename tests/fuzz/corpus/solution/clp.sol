Optimal - objective value      -97.666667
      0 cap                    3                     -10
      1 floor                  1               1.3333333
      2 balance                4                      -2
      3 band                   3                     -20
      4 belt                   2                       5
      5 spare                  5                       0
      0 make                   3                       0
      1 buy                    0                       2
      2 sell          0.33333333                       0
      3 hold                   0                       3
      4 lend                   4                       0
      5 ship                   3                       0
      6 store                  2                       0
      7 top                    2                      -9
      8 idle                   0                       3
