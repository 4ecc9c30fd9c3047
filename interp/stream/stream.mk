# No flag here changes a result: mrsem never reads the floating-point exception flags, and without
# them the compiler may vectorise comparisons and selections.
$(call objects,$(addprefix interp/stream/,formula.c tight_loop.c recurrence.c)): \
    TUNING := -O2 -fopenmp-simd -fno-trapping-math
