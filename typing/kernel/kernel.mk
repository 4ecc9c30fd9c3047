# FLINT is loaded at run time, under the name of the version whose headers we compile against.
flint_library = $(shell objdump -p "$$($(CC) -print-file-name=libflint.so)" | awk '$$1 == "SONAME" { print $$2 }')
$(call objects,typing/kernel/fraction.c) tidy/typing/kernel/fraction.c: \
    DEFINES += -DFLINT_LIBRARY='"$(flint_library)"'
OTHER_LIBRARIES += -ldl
