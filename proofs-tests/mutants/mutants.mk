.PHONY: mutants

# MUTANTS='NAME...' picks some.
mutants: $(BUILD)/mrsem
	@cat proofs-tests/mutants/*.txt >$(BUILD)/faults.txt
	@COMPILE='$(subst ','\'',$(COMPILE))' LINK='$(CC) $(CFLAGS) $(LDFLAGS)' \
	    OBJECTS='$(call objects,$(MAIN_SOURCE)) $(SHARED_OBJECTS)' \
	    LIBRARIES='$(call libraries,$(TOOL_PACKAGES))' \
	    proofs-tests/mutants/run $(BUILD)/faults.txt $(BUILD) $(MUTANTS)
