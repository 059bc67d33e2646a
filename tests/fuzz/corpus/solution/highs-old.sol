9 6 : Number of columns and rows for primal or dual solution or basis
T Primal solution
T Dual solution
T Basis
Columns
3 0 1
0 2 0
0.333333333333333 0 1
0 3 0
4 0 1
3 0 1
2 0 1
2 -9 2
0 3 0
Rows
3 -10 2
1 1.33333333333333 0
4 -2 0
3 -20 2
2 5 0
5 -0 1
