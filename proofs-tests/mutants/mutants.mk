.PHONY: mutants

# MUTANTS='NAME...' picks some.
mutants: $(BUILD)/mrsem
	@COMPILE='$(subst ','\'',$(COMPILE))' LINK='$(CC) $(CFLAGS) $(LDFLAGS)' \
	    OBJECTS='$(call objects,$(MAIN_SOURCE)) $(SHARED_OBJECTS)' \
	    LIBRARIES='$(call libraries,$(TOOL_PACKAGES))' \
	    proofs-tests/mutants/run proofs-tests/mutants/faults.txt $(BUILD) $(MUTANTS)
