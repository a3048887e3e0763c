# `check` installs into a temporary prefix and uses the result. `check-release` needs the tools that
# .ci/run installs. `check-deb` installs the Debian packages on this machine, and removes them again.
# The baseline is the ABI of the last release, which `abi-baseline` replaces after the next one.
INSTALL_CHECKS = check-install check-build
ABI_BASELINE = tests/install/libpdwg.abi
ABIDW = abidw --no-corpus-path --no-comp-dir-path --no-show-locs --no-architecture --no-elf-needed \
	--drop-undefined-syms --type-id-style hash --suppressions tests/install/private.abignore

.PHONY: check-install check-build check-release check-deb check-abi abi-baseline

check-install check-release: all
check-deb: deb
check-install check-build check-release check-deb: check-%:
	+@BUILD=$(call quote,$(BUILD)) CC=$(call quote,$(CC)) CXX=$(call quote,$(CXX)) tests/install/test_$*.sh

check-release: check-abi docs

$(BUILD)/libpdwg.abi: $(SHARED)
	@readelf -S $< | grep -q debug_info || { echo "The ABI is read from -g in CFLAGS." >&2; exit 1; }
	$(call brief,ABI)$(ABIDW) $< --out-file $@

check-abi: $(BUILD)/libpdwg.abi
	@tests/install/test_abi.sh $(ABI_BASELINE) $<

abi-baseline: $(BUILD)/libpdwg.abi
	cp $< $(ABI_BASELINE)
