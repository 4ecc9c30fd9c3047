# `make images` draws the pictures in docs/images again.
.PHONY: images
images: $(BUILD)/mrsem
	$(BUILD)/mrsem eval corpus/examples/haar.sig --input cycle:3,1,4,1,5,9,2,6 --ticks 24 \
	    -o docs/images/haar-plot.svg
	$(BUILD)/mrsem dot corpus/examples/haar.sig -o docs/images/haar-graph.svg
	$(BUILD)/mrsem response corpus/examples/ladder.dsp --set cutoff=200,1000,5000 -o docs/images/response.svg

# Graphviz 13 has changed the type of a picture's length.
$(call objects,tools/draw/render.c) tidy/tools/draw/render.c: \
    DEFINES += -DGRAPHVIZ_LENGTH=$(shell pkg-config --atleast-version=13 libgvc && echo size_t || echo unsigned)
