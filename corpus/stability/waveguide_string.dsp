// An interpolated delay that is too short has a gain above 1, at frequencies where the
// bridge takes more than that away.
// check: --input-range=-1,1
// stability: stable
import("stdfaust.lib");
process = pm.nylonGuitarModel(hslider("length", 1, 0.2, 3, 0.01), hslider("pluck", 0.5, 0, 1, 0.01));
