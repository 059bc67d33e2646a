# Solution for model mixed
# Objective value = -7.2444444444339084e+01
make 2.6666666638529324e+00
buy 3.3333333612285121e-01
sell 3.3333333333333331e-01
hold 3.3333333578359031e-01
lend 3.66666666421641
ship 3
store 2
top 2
idle 0
MPS_Rgband 2
MPS_Rgbelt 4
