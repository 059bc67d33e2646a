Model status
Optimal

# Primal solution values
Feasible
Objective -97.6666666666667
# Columns -6 sparse
make 3 0
sell 0.3333333333333 2
lend 4 4
ship 3 5
store 2 6
top 2 7
