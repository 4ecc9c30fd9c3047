# Tests and linters. Another *.mk file adds to the tests with `test: its-target`.
.PHONY: test test-unit test-corpus sanitize lint format

# The tests of each NAME_test.c are a suite called NAME.
SUITES := $(patsubst %_test.c,%,$(notdir $(filter %_test.c,$(UNIT_SOURCES))))
$(call objects,$(UNIT_SOURCES)): WARNINGS := -Wall -Wextra

$(BUILD)/unit-tests: $(call objects,$(UNIT_SOURCES)) $(SHARED_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(call libraries,$(TOOL_PACKAGES) check)

test: test-unit test-corpus

# The suites run side by side. CK_RUN_SUITE=NAME picks one.
test-unit: $(addprefix test-suite/,$(or $(CK_RUN_SUITE),$(SUITES)))

test-suite/%: $(BUILD)/unit-tests $(BUILD)/mrsem
	@CK_RUN_SUITE=$* MRSEM=$(abspath $(BUILD)/mrsem) $(BUILD)/unit-tests

test-corpus: $(BUILD)/mrsem
	$(BUILD)/mrsem test corpus --engine both

SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
sanitize:
	G_SLICE=always-malloc $(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g1 $(SANITIZERS)' \
	    test-unit test-corpus test-laws

FILES ?= $(shell find semantics typing rates interp proofs-tests tools -name '*.[ch]')
format:
	clang-format -i $(FILES)

lint: $(addprefix tidy/,$(filter %.c,$(FILES)))
	clang-format --dry-run --Werror $(FILES)

# The analyzer's budget for one function; its default would take CI past its quarter of an hour.
ANALYZER_NODES ?= 10000
tidy/%:
	@echo "TIDY $*"
	@clang-tidy --quiet $* -- $(LANGUAGE) $(COMMAND_LIST) -fno-caret-diagnostics \
	    -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_NODES)

.PHONY: test-docs test-layers
test: test-docs test-layers

test-docs: $(BUILD)/mrsem
	proofs-tests/checks/doc-examples $< README.md docs/*.md

test-layers:
	proofs-tests/checks/layers

.PHONY: trust
test: trust

trust:
	@proofs-tests/checks/trust docs/architecture.md
