(* The definitions that standalone/oracle.ml runs. Numbers stay Coq's own, with no native stand-in. *)
From Coq Require Extraction ExtrOcamlBasic.
From Mrsem Require Import Numbers Signals Rules Intervals Inference Clocks.

Extraction "extracted.ml"
  double_of to_float equations meaning kind_of shape_of rate_of time_of rational infer
  float_rule int_rule hold sample count compose ondemand.
