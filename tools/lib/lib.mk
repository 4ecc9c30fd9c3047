SONAME := libmrsem.so.0

.PHONY: library
library: $(BUILD)/libmrsem.so.$(VERSION) $(BUILD)/libmrsem.a

# The linker takes from this archive just what the public functions need.
$(BUILD)/obj/everything.a: $(SHARED_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

# One object, in which all but the public names are local.
$(BUILD)/obj/libmrsem.o: $(call objects,$(call c_files,tools/lib)) $(BUILD)/obj/everything.a
	@$(LD) -r -o $@.whole $^
	@objcopy --wildcard --keep-global-symbol='mrsem_*' $@.whole $@

$(BUILD)/libmrsem.a: $(BUILD)/obj/libmrsem.o
	$(AR) rcs $@ $<

$(BUILD)/libmrsem.so.$(VERSION): $(BUILD)/obj/libmrsem.o
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME),--no-undefined -o $@ $< \
	    $(call libraries,$(CORE_PACKAGES))
	ln -sf $(@F) $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $(BUILD)/libmrsem.so

tidy/tools/lib/standalone/%: DEFINES += -Itools/lib
