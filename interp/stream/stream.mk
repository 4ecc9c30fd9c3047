# mrsem never reads the floating-point exception flags, and without them the compiler may vectorise
# comparisons and selections. stream_test.c checks each kernel against the table of operators.
# The sanitizers' checks stop vectorising, so there the tuning would only cost minutes of compiling.
KERNEL_TUNING = $(if $(findstring -fsanitize,$(CFLAGS)),-DONE_PROCESSOR -Wno-unknown-pragmas,-O2 -fopenmp-simd)
$(call objects,$(addprefix interp/stream/running/,formula.c tight_loop.c recurrence.c)): \
    TUNING := $(KERNEL_TUNING) -fno-trapping-math
