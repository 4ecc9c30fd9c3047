# `make bench` prints the tables of docs/performance.md. BENCH picks some of them, and programs:
# `make bench BENCH='examples violin'`. Only this program links libfaust.
.PHONY: bench
BENCH_OBJECTS := $(call objects,$(wildcard tools/bench/standalone/*.c))

$(BUILD)/bench: $(BENCH_OBJECTS) $(SHARED_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(call libraries,$(TOOL_PACKAGES)) -lfaust -ldl

bench: $(BUILD)/bench $(BUILD)/mrsem
	MRSEM=$(BUILD)/mrsem $(BUILD)/bench $(BENCH)
