PREFIX ?= /usr/local
INSTALLED = $(DESTDIR)$(PREFIX)

.PHONY: install uninstall deb test-install test-licences

$(BUILD)/mrsem.1: $(BUILD)/mrsem tools/packaging/man-page
	tools/packaging/man-page $< >$@.part && mv $@.part $@

INSTALL_NEEDS := $(BUILD)/mrsem $(BUILD)/mrsem.1 library

install: $(INSTALL_NEEDS)
	install -D -m 755 -t "$(INSTALLED)/bin" $(BUILD)/mrsem
	install -D -m 644 -t "$(INSTALLED)/include" tools/lib/mrsem.h
	install -D -m 644 -t "$(INSTALLED)/lib" $(BUILD)/libmrsem.so.$(VERSION) $(BUILD)/libmrsem.a
	ln -sf libmrsem.so.$(VERSION) "$(INSTALLED)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(INSTALLED)/lib/libmrsem.so"
	install -d "$(INSTALLED)/lib/pkgconfig"
	{ echo 'prefix=$(PREFIX)'; sed 's/@VERSION@/$(VERSION)/' tools/lib/mrsem.pc.in; } \
	    >"$(INSTALLED)/lib/pkgconfig/mrsem.pc"
	install -D -m 644 -t "$(INSTALLED)/share/man/man1" $(BUILD)/mrsem.1
	install -D -m 644 tools/packaging/completion.bash \
	    "$(INSTALLED)/share/bash-completion/completions/mrsem"
	install -D -m 644 -t "$(INSTALLED)/share/mrsem/examples" corpus/examples/*
	install -D -m 644 -t "$(INSTALLED)/share/doc/mrsem" README.md tools/lib/standalone/example.c
	install -D -m 644 -t "$(INSTALLED)/share/doc/mrsem/docs" docs/*.md
	install -D -m 644 -t "$(INSTALLED)/share/doc/mrsem/docs/images" docs/images/*
	cp -R --parents corpus proofs-tests/coq/Statements.v proofs-tests/coq/core \
	    "$(INSTALLED)/share/doc/mrsem"

uninstall:
	cd "$(INSTALLED)" && rm -f bin/mrsem include/mrsem.h lib/libmrsem.a lib/libmrsem.so \
	    lib/$(SONAME) lib/libmrsem.so.$(VERSION) lib/pkgconfig/mrsem.pc share/man/man1/mrsem.1 \
	    share/bash-completion/completions/mrsem
	rm -rf "$(INSTALLED)/share/doc/mrsem" "$(INSTALLED)/share/mrsem/examples"
	rmdir --ignore-fail-on-non-empty "$(INSTALLED)/share/mrsem" 2>/dev/null || true

deb: $(INSTALL_NEEDS)
	rm -rf $(BUILD)/deb
	$(MAKE) install DESTDIR=$(BUILD)/deb PREFIX=/usr
	tools/packaging/debian-package $(BUILD)/deb $(VERSION) $(BUILD)

test: test-licences
test-licences: $(BUILD)/mrsem library
	tools/packaging/licence-test docs/licences.md $(BUILD)/mrsem $(BUILD)/libmrsem.so.$(VERSION)

test: test-install
test-install: $(INSTALL_NEEDS)
	rm -rf $(BUILD)/installed
	$(MAKE) -s install DESTDIR= PREFIX="$(abspath $(BUILD))/installed"
	tools/packaging/install-test $(BUILD)/installed
	$(MAKE) -s uninstall DESTDIR= PREFIX="$(abspath $(BUILD))/installed"
	test -z "$$(find $(BUILD)/installed ! -type d)"
