# `make fuzz-parsers` runs libFuzzer on mrsem's own readers, under ASan and UBSan. It needs clang and
# libclang-rt-dev. What it finds is left in $(BUILD)/libfuzzer as READER-crash-* and so on.
FUZZ_SECONDS ?= 600
FUZZ_READERS ?= sig dsp mmm csv
FUZZ_BUILD := $(BUILD)/libfuzzer

.PHONY: fuzz-parsers fuzz-parser-targets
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
	G_SLICE=always-malloc $(FUZZ_BUILD)/reads-$* -max_total_time=$(FUZZ_SECONDS) -max_len=1024 -timeout=30 \
	    -dict=tools/parser-fuzz/words.dict -artifact_prefix=$(FUZZ_BUILD)/$*- -verbosity=0 -print_funcs=0 \
	    -print_final_stats=1 $(FUZZ_BUILD)/$*-inputs

tidy/tools/parser-fuzz/%: DEFINES += -DFUZZED='"fuzzed.sig"'
