# `make planted-faults` measures how many faults in generated C `diff` catches. PLANTED has options
# for tools/planted/planted_faults.py, as in PLANTED='--faults 4 freeverb'.
.PHONY: planted-faults lint-python

$(BUILD)/referee: tools/planted/standalone/referee.c tools/diff/sides/standalone/glue.h
	$(COMPILE) -o $@ $< $(call libraries,glib-2.0) -ldl

planted-faults: $(BUILD)/mrsem $(BUILD)/referee
	tools/planted/planted_faults.py --build $(BUILD) $(PLANTED)

lint: lint-python
lint-python:
	mypy --strict --cache-dir $(BUILD)/mypy tools/planted/planted_faults.py
