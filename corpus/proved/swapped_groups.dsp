// L and R have changed places.
// prove: --against swapped_groups.other.dsp
// verdict: refuted
process = vgroup("m", hgroup("L",*(hslider("g",0,0,1,0.1))), hgroup("R",*(hslider("g",0,0,1,0.1))));
