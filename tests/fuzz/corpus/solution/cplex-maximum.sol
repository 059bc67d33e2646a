<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="max.mps"
   objectiveValue="97.666666666666671"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="1"
   solutionStatusString="optimal"
   solutionMethodString="dual"
   primalFeasible="1"
   dualFeasible="1"
   simplexIterations="4"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="0"
   maxDualInfeas="0"
   maxPrimalResidual="5.5511151231257827e-17"
   maxDualResidual="0"
   maxX="4"
   maxPi="20"
   maxSlack="95"
   maxRedCost="9"
   kappa="4.5"/>
 <linearConstraints>
  <constraint name="cap" index="0" status="LL" slack="0" dual="10"/>
  <constraint name="floor" index="1" status="LL" slack="0" dual="-1.3333333333333333"/>
  <constraint name="balance" index="2" status="LL" slack="0" dual="2"/>
  <constraint name="band" index="3" status="UL" slack="2" dual="20"/>
  <constraint name="belt" index="4" status="LL" slack="-4" dual="-5"/>
  <constraint name="spare" index="5" status="BS" slack="95" dual="0"/>
 </linearConstraints>
 <variables>
  <variable name="make" index="0" status="BS" value="3" reducedCost="0"/>
  <variable name="buy" index="1" status="LL" value="0" reducedCost="-2"/>
  <variable name="sell" index="2" status="BS" value="0.33333333333333331" reducedCost="0"/>
  <variable name="hold" index="3" status="LL" value="0" reducedCost="-3"/>
  <variable name="lend" index="4" status="BS" value="4" reducedCost="0"/>
  <variable name="ship" index="5" status="BS" value="3" reducedCost="0"/>
  <variable name="store" index="6" status="BS" value="2" reducedCost="0"/>
  <variable name="top" index="7" status="UL" value="2" reducedCost="9"/>
  <variable name="idle" index="8" status="LL" value="0" reducedCost="-3"/>
 </variables>
</CPLEXSolution>
