# mrsem never reads the floating-point exception flags, and without them the compiler may vectorise
# comparisons and selections. stream_test.c checks each kernel against the table of operators.
$(call objects,$(addprefix interp/stream/,formula.c tight_loop.c recurrence.c)): \
    TUNING := -O2 -fopenmp-simd -fno-trapping-math
