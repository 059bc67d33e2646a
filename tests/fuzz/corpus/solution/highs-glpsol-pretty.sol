Problem:    lp
Rows:       7
Columns:    9
Non-zeros:  19
Status:     OPTIMAL
Objective:  cost = -97.66666667 (MINimum)

   No.   Row name   St   Activity     Lower bound   Upper bound    Marginal
------ ------------ -- ------------- ------------- ------------- -------------
     1 cost         B       -97.6667                             
     2 cap          NU             3                           3           -10 
     3 floor        NL             1             1                     1.33333 
     4 balance      NS             4             4             =            -2 
     5 band         NU             3             1             3           -20 
     6 belt         NL             2             2             6             5 
     7 spare        B              5                         100 

   No. Column name  St   Activity     Lower bound   Upper bound    Marginal
------ ------------ -- ------------- ------------- ------------- -------------
     1 make         B              3             0               
     2 buy          NL             0             0                           2 
     3 sell         B       0.333333                             
     4 hold         NL             0             0                           3 
     5 lend         B              4             0               
     6 ship         B              3             0               
     7 store        B              2             0               
     8 top          NU             2             0             2            -9 
     9 idle         NL             0             0                           3 

Karush-Kuhn-Tucker optimality conditions:

KKT.PE: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

KKT.PB: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

KKT.DE: max.abs.err = 0.00e+00 on column 0
        max.rel.err = 0.00e+00 on column 0
        High quality

KKT.DB: max.abs.err = 0.00e+00 on row 0
        max.rel.err = 0.00e+00 on row 0
        High quality

End of output
