Model status
Optimal

# Primal solution values
Feasible
Objective -97.6666666666667
# Columns 9
make 3
buy 0
sell 0.3333333333333
hold 0
lend 4
ship 3
store 2
top 2
idle 0
# Rows 6
cap 3
floor 1
balance 4
band 3
belt 2
spare 5

# Dual solution values
Feasible
# Columns 9
make 0
buy 2
sell 0
hold 3
lend 0
ship 0
store 0
top -9
idle 3
# Rows 6
cap -10
floor 1.3333333333333
balance -2
band -20
belt 5
spare 0

# Basis
HiGHS_basis_file v2
Valid
# Columns 9
make 1
buy 0
sell 1
hold 0
lend 1
ship 1
store 1
top 2
idle 0
# Rows 6
cap 2
floor 0
balance 0
band 2
belt 0
spare 1
