# `make` builds build/mrsem. A folder's own targets are in its *.mk file.
VERSION := 0.1.0
BUILD ?= build
CFLAGS ?= -O2 -g

ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif

# Expanded when used, so that `make setup test` sees what `setup` has just installed.
CORE_PACKAGES := glib-2.0 gmp mpfr sndfile
TOOL_PACKAGES := $(CORE_PACKAGES) gio-2.0 jansson libgvc libcgraph
package_cflags = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(TOOL_PACKAGES) check))
# A folder adds the libraries that pkg-config does not know to OTHER_LIBRARIES.
libraries = $(shell pkg-config --libs $(1)) $(OTHER_LIBRARIES) -lm -pthread

WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wformat=2 \
            -Wconversion -Wno-sign-conversion
# Contraction would fuse a*b+c and change its rounding.
LANGUAGE = -std=c17 -D_GNU_SOURCE -ffp-contract=off -fno-math-errno -I. $(package_cflags) \
           -DMRSEM_VERSION='"$(VERSION)"' $(DEFINES)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(TUNING) -fPIC -fvisibility=hidden

c_files = $(sort $(shell find $(1) -name '*.c' -not -path '*/standalone/*' 2>/dev/null))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

# A standalone/ folder holds sources that are no part of mrsem: its *.mk file says how they build.
CORE_SOURCES := $(call c_files,semantics typing rates interp)
MAIN_SOURCE := tools/cli/main.c
UNIT_FOLDERS := proofs-tests/unit tools/tests
UNIT_SOURCES := $(call c_files,$(UNIT_FOLDERS))
TOOL_SOURCES := $(filter-out $(MAIN_SOURCE) $(UNIT_SOURCES),$(call c_files,proofs-tests/laws tools))
SHARED_OBJECTS := $(call objects,$(CORE_SOURCES) $(TOOL_SOURCES))

.PHONY: all clean setup demo
all: $(BUILD)/mrsem

# With `setup` among the goals, nothing is compiled before it has finished.
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

include $(sort $(wildcard semantics/*/*.mk typing/*/*.mk interp/*/*.mk proofs-tests/*.mk \
                          proofs-tests/*/*.mk tools/*/*.mk))

$(BUILD)/mrsem: $(call objects,$(MAIN_SOURCE)) $(SHARED_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(call libraries,$(TOOL_PACKAGES))

$(BUILD)/obj/%.o: %.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

# Each file of tools/cli/commands is one command.
COMMAND_SOURCES := $(sort $(wildcard tools/cli/commands/*.c))
COMMAND_LIST := -DCOMMANDS='$(foreach file,$(COMMAND_SOURCES),COMMAND($(basename $(notdir $(file)))))'
$(call objects,$(MAIN_SOURCE)): DEFINES += $(COMMAND_LIST)
$(call objects,$(MAIN_SOURCE)): tools/cli/commands

setup:
	tools/packaging/setup

demo: $(BUILD)/mrsem
	$(BUILD)/mrsem eval corpus/examples/haar.sig --input cycle:3,1,4,1,5,9,2,6 --ticks 12

clean:
	rm -rf $(BUILD)

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
