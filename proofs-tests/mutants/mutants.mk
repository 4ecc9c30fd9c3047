.PHONY: mutants

# Plants faults in the program $(1), made of the objects $(2); the field $(3) names the law to break.
# MUTANTS='NAME...' picks some.
run_mutants = cat proofs-tests/mutants/*.txt >$(BUILD)/faults.txt && \
    COMPILE='$(subst ','\'',$(COMPILE))' LINK='$(CC) $(CFLAGS) $(LDFLAGS)' \
    PROGRAM='$(1)' OBJECTS='$(2)' FIELD=$(3) LIBRARIES='$(call libraries,$(TOOL_PACKAGES) check)' \
    UNIT_OBJECTS='$(call objects,$(UNIT_SOURCES)) $(SHARED_OBJECTS)' \
    proofs-tests/mutants/run $(BUILD)/faults.txt $(BUILD) $(MUTANTS)

mutants: $(BUILD)/mrsem $(BUILD)/unit-tests
	@$(call run_mutants,$<,$(call objects,$(MAIN_SOURCE)) $(SHARED_OBJECTS),law)
