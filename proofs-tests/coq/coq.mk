# `make proofs`: checks the theorems, and compares their definitions with mrsem. See docs/proofs.md.
.PHONY: proofs theorems extracted-laws extracted-mutants

COQ := proofs-tests/coq
PROOFS := $(BUILD)/proofs
COQ_SOURCES := $(patsubst $(COQ)/%,%,$(wildcard $(COQ)/*.v $(COQ)/*/*.v))

proofs:
	tools/packaging/setup coq libcoq-flocq ocaml-nox
	$(MAKE) theorems extracted-laws
	$(MAKE) extracted-mutants

# Coq writes beside its sources, so it works on a copy.
$(PROOFS)/%.v: $(COQ)/%.v
	@mkdir -p $(@D)
	@cp $< $@

$(PROOFS)/Statements.vo: $(addprefix $(PROOFS)/,$(COQ_SOURCES))
	cd $(PROOFS) && coq_makefile -R . Mrsem $(COQ_SOURCES) -o Makefile
	$(MAKE) -C $(PROOFS)
	@touch $@

theorems: $(PROOFS)/Statements.vo $(BUILD)/mrsem
	$(COQ)/audit $(PROOFS) $(BUILD)/mrsem

$(PROOFS)/oracle: $(PROOFS)/Statements.vo $(COQ)/standalone/oracle.ml
	cp $(COQ)/standalone/oracle.ml $(PROOFS)
	cd $(PROOFS) && ocamlopt -w -a -c extracted.mli extracted.ml && \
	    ocamlopt -warn-error +a extracted.cmx oracle.ml -o oracle

EXTRACTED_SOURCES := $(wildcard $(COQ)/standalone/*.c)
EXTRACTED_OBJECTS := $(call objects,$(MAIN_SOURCE) $(EXTRACTED_SOURCES)) \
                     $(filter-out %/laws/catalogue.o,$(SHARED_OBJECTS))
$(call objects,$(EXTRACTED_SOURCES)) $(addprefix tidy/,$(EXTRACTED_SOURCES)): \
    DEFINES += -DORACLE_PATH='"$(abspath $(PROOFS)/oracle)"'

$(PROOFS)/mrsem: $(EXTRACTED_OBJECTS) $(PROOFS)/oracle
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(EXTRACTED_OBJECTS) $(call libraries,$(TOOL_PACKAGES))

extracted-laws: $(PROOFS)/mrsem
	$< laws

extracted-mutants: $(PROOFS)/mrsem
	@$(call run_mutants,$<,$(EXTRACTED_OBJECTS),extracted)
