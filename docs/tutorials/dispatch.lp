\ Four plants meet the demand of three hours at the least cost. Power is in kW, and cost in euros.
Minimize
 cost: 0.020 coal1 + 0.020 coal2 + 0.020 coal3 + 0.035 gas1 + 0.035 gas2 + 0.035 gas3
     + 0.060 oil1 + 0.060 oil2 + 0.060 oil3 + 0.010 hydro1 + 0.010 hydro2 + 0.010 hydro3
     + [ 8e-8 coal1^2 + 8e-8 coal2^2 + 8e-8 coal3^2 + 2e-7 gas1^2 + 2e-7 gas2^2 + 2e-7 gas3^2
       + 6e-7 oil1^2 + 6e-7 oil2^2 + 6e-7 oil3^2 + 5e-8 hydro1^2 + 5e-8 hydro2^2 + 5e-8 hydro3^2 ] / 2
Subject To
 demand1: coal1 + gas1 + oil1 + hydro1 = 500000
 demand2: coal2 + gas2 + oil2 + hydro2 = 750000
 demand3: coal3 + gas3 + oil3 + hydro3 = 900000
 ramp2: coal2 - coal1 <= 80000
 ramp3: coal3 - coal2 <= 80000
 water: hydro1 + hydro2 + hydro3 <= 450000
Bounds
 coal1 <= 500000
 coal2 <= 500000
 coal3 <= 500000
 hydro1 <= 250000
 hydro2 <= 250000
 hydro3 <= 250000
End
