.PHONY: test-laws

test: test-laws

test-laws: $(BUILD)/mrsem
	$(BUILD)/mrsem laws
