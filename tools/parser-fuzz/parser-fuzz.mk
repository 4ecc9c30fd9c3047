# `make fuzz-parsers` runs libFuzzer on mrsem's own readers, under ASan and UBSan. It needs clang and
# libclang-rt-dev. What it finds is left in $(BUILD)/libfuzzer as READER-crash-* and so on.
FUZZ_SECONDS ?= 600
FUZZ_READERS ?= sig dsp mmm c csv
FUZZ_LENGTH := 1024
FUZZ_BUILD := $(BUILD)/libfuzzer

.PHONY: fuzz-parsers fuzz-parser-targets fuzz-c-inputs
fuzz-parsers: $(addprefix fuzz-parser-,$(FUZZ_READERS))

fuzz-parser-targets:
	$(MAKE) BUILD=$(FUZZ_BUILD) CC=clang CFLAGS='-O1 -g1 -fsanitize=fuzzer-no-link $(SANITIZERS)' \
	    $(addprefix $(FUZZ_BUILD)/reads-,$(FUZZ_READERS))

FUZZED_SOURCES := $(CORE_SOURCES) $(wildcard tools/io/*.c)
$(BUILD)/reads-%: tools/parser-fuzz/standalone/target.c $(call objects,$(FUZZED_SOURCES))
	$(COMPILE) -fsanitize=fuzzer -DFUZZED='"fuzzed.$*"' -o $@ $^ $(call libraries,$(CORE_PACKAGES))

fuzz-parser-%: fuzz-parser-targets
	mkdir -p $(FUZZ_BUILD)/$*-inputs
	find corpus -name '*.$*' -exec cp --backup=numbered -t $(FUZZ_BUILD)/$*-inputs {} +
	G_SLICE=always-malloc $(FUZZ_BUILD)/reads-$* -max_total_time=$(FUZZ_SECONDS) -max_len=$(FUZZ_LENGTH) -timeout=30 \
	    -dict=tools/parser-fuzz/words.dict -artifact_prefix=$(FUZZ_BUILD)/$*- -verbosity=0 -print_funcs=0 \
	    -print_final_stats=1 $(FUZZ_BUILD)/$*-inputs

# The corpus has no C, so Faust writes some, in each style. Comments and metadata would waste tries.
fuzz-parser-c: FUZZ_LENGTH := 8192
fuzz-parser-c: fuzz-c-inputs
fuzz-c-inputs:
	mkdir -p $(FUZZ_BUILD)/c-inputs
	for program in corpus/proved/*.dsp tools/parser-fuzz/tables.dsp; do \
	    for style in -single -double '-double -vec' '-double -vec -lv 1' '-double -dlt 0 -mcd 0'; do \
	        faust -lang c $$style $$program | sed '/m->declare/d; /^\s*\/\*.*\*\/$$/d; s/^\s*//' \
	            >"$(FUZZ_BUILD)/c-inputs/$${program##*/} $$style.c"; \
	    done; \
	done

tidy/tools/parser-fuzz/%: DEFINES += -DFUZZED='"fuzzed.sig"'
