# FLINT is loaded at run time, under the name of the version whose headers we compile against.
flint_library = $(shell objdump -p "$$($(CC) -print-file-name=libflint.so)" | awk '$$1 == "SONAME" { print $$2 }')
$(call objects,typing/kernel/fraction.c) tidy/typing/kernel/fraction.c: \
    DEFINES += -DFLINT_LIBRARY='"$(flint_library)"'
OTHER_LIBRARIES += -ldl

# A search sees the kernel's data through const, and may not cast that away.
$(BUILD)/obj/typing/invariants/%.o $(BUILD)/obj/typing/matching/%.o \
$(call objects,interp/check/growth.c interp/check/blow_up.c): WARNINGS += -Werror=cast-qual
