// A delayed constant varies in time, so once it is named it has one rate.
// check:
// error: rate
late = 1';
output I0 + late, up(I0, 2) + late;
