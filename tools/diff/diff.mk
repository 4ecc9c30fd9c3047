$(call objects,tools/diff/sides/embedded.c): $(wildcard tools/diff/sides/standalone/*)
# Link-time optimisation would move the assembler's includes away from this folder's paths.
$(call objects,tools/diff/sides/embedded.c): TUNING := -fno-lto

# `mrsem diff --against faustwasm` looks here, unless MRSEM_FAUSTWASM names another such folder.
FAUSTWASM_HOME ?= $(or $(XDG_DATA_HOME),$(HOME)/.local/share)/mrsem/faustwasm
FAUSTWASM_VERSION := 0.18.4

.PHONY: faustwasm
faustwasm:
	mkdir -p '$(FAUSTWASM_HOME)'
	npm install --prefix '$(FAUSTWASM_HOME)' --ignore-scripts --no-audit --no-fund \
	    @grame/faustwasm@$(FAUSTWASM_VERSION)
