<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="q.mps"
   objectiveValue="-72.44444420726235"
   solutionTypeValue="2"
   solutionTypeString="nonbasic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="barrier"
   primalFeasible="1"
   dualFeasible="1"
   barrierIterations="12"
   writeLevel="1"/>
 <quality
   barEpComp="1e-08"
   maxPrimalInfeas="0"
   maxPrimalResidual="3.7282590071876885e-15"
   maxX="3.6666666307301194"
   maxSlack="95.333333366612493"
   maxCompSlack="3.9530370737190075e-08"
   objGap="5.1389432087489695e-07"
   maxDualInfeas="9.4368957093138306e-16"
   maxDualResidual="1.1102230246251565e-15"
   maxPi="17.000000015502099"
   maxRedCost="7.0000000052325397"/>
 <linearConstraints>
  <constraint name="cap" index="0" slack="9.1223837372922389e-09" dual="-4.3333333976736945"/>
  <constraint name="floor" index="1" slack="-2.7367166088865247e-08" dual="1.4444444474852409"/>
  <constraint name="balance" index="2" slack="0" dual="1.6666666199491094"/>
  <constraint name="band" index="3" slack="1.9999999976746852" dual="-17.000000015502099"/>
  <constraint name="belt" index="4" slack="-3.9999999943528066" dual="6.9999999858820185"/>
  <constraint name="spare" index="5" slack="95.333333366612493" dual="-4.1465405746074774e-10"/>
 </linearConstraints>
 <variables>
  <variable name="make" index="0" value="2.6666666258579208" reducedCost="1.4823885230441647e-08"/>
  <variable name="buy" index="1" value="0.33333336501969535" reducedCost="1.1859070125908033e-07"/>
  <variable name="sell" index="2" value="0.33333334245572205" reducedCost="-9.4368957093138306e-16"/>
  <variable name="hold" index="3" value="0.333333369269881" reducedCost="1.1859065263131185e-07"/>
  <variable name="lend" index="4" value="3.6666666307301194" reducedCost="1.0781010306715189e-08"/>
  <variable name="ship" index="5" value="2.9999999976746849" reducedCost="1.3176784108281936e-08"/>
  <variable name="store" index="6" value="2.0000000056471934" reducedCost="1.9765174830155274e-08"/>
  <variable name="top" index="7" value="1.9999999943528073" reducedCost="-7.0000000052325397"/>
  <variable name="idle" index="8" value="1.317678272951503e-08" reducedCost="3.0000000135914369"/>
 </variables>
</CPLEXSolution>
