# `make images` draws the pictures in docs/images again.
.PHONY: images
images: $(BUILD)/mrsem
	$(BUILD)/mrsem eval corpus/examples/haar.sig --input cycle:3,1,4,1,5,9,2,6 --ticks 24 \
	    -o docs/images/haar-plot.svg
	$(BUILD)/mrsem dot corpus/examples/haar.sig -o docs/images/haar-graph.svg
