# make             the libraries and the command, in build/
# make V=1         the same, showing each command in full
# make setup       install the Debian packages that are missing; no other target installs any
# make demo        solve a problem with discontinuous coefficients on a Gmsh mesh
# make check       run the tests
# make examples    build docs/examples/ into build/examples/
# make MPI=1       libpdwg-mpi and its command, in build/mpi/; also with setup, check and install
# make install     and uninstall, under DESTDIR and PREFIX
# make docs        the API reference, in build/docs/; needs Doxygen
# make deb         Debian packages, in build/deb/
# make wheel       the Python package, in build/
# make dist        pack the source
# make lint        and format; .ci/run installs their tools

# Settings. Each can be given on the command line, and a change rebuilds.

MPI ?= 0
with_mpi = $(filter 1,$(MPI))
BUILD ?= build$(if $(with_mpi),/mpi)
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/lib$(NAME)

CFLAGS ?= -O3 -g
BLAS_CFLAGS ?=
BLAS_LIBS ?= -llapacke -lopenblas
MUMPS_CFLAGS ?=
ifeq ($(MPI),1)
MUMPS_LIBS ?= -ldmumps -lsmumps
else
MUMPS_LIBS ?= -ldmumps_seq -lsmumps_seq -lmumps_common_seq -lpord_seq -lmpiseq_seq
# Copies MUMPS's archives into the library. 0 links to its shared libraries, and their stubs of MPI.
SEAL_MUMPS ?= 1
endif
ORDERING_LIBS ?= -lesmumps -lscotch -lscotcherr
MPI_CFLAGS ?= $(patsubst -I%,-isystem %,$(shell pkg-config --silence-errors --cflags mpi-c))
MPI_LIBS ?= $(shell pkg-config --silence-errors --libs mpi-c)
OBJCOPY ?= objcopy
FORTRAN_LIBS ?= -lgfortran $(if $(filter /%,$(shell $(CC) -print-file-name=libquadmath.a)),-lquadmath)
MUPARSER_LIBS ?= -lmuparser
PNG_LIBS ?= -lpng
CHECK_LIBS ?= $(shell pkg-config --libs check)
CHOLMOD_INCLUDE ?= /usr/include/suitesparse
CHOLMOD_LIBS ?= -lcholmod

PACKAGES = gcc g++ gfortran libc6-dev pkg-config libopenblas-dev liblapacke-dev libmumps-seq-dev \
	libscotch-dev libexpat1-dev zlib1g-dev libmuparser-dev libpng-dev check $(EXTRA_PACKAGES) \
	$(if $(with_mpi),libopenmpi-dev openmpi-bin libmumps-dev)

# Use every core, unless the goals depend on their order, as `clean all` does. A given -j wins.
JOBS ?= $(shell nproc 2>/dev/null || echo 1)
ifeq ($(MAKELEVEL)$(word 2,$(filter-out setup,$(MAKECMDGOALS))),0)
MAKEFLAGS += -j$(JOBS)
endif

# Names and flags.

NAME = pdwg$(if $(with_mpi),-mpi)
VERSION := $(shell sed -n 's/.*PDWG_VERSION_STRING "\(.*\)"/\1/p' include/pdwg/version.h)
SONAME = lib$(NAME).so.$(firstword $(subst ., ,$(VERSION)))
STATIC = $(BUILD)/lib$(NAME).a
SHARED = $(BUILD)/lib$(NAME).so.$(VERSION)
COMMAND = $(BUILD)/pdwg
HEADERS = $(filter-out $(if $(with_mpi),,%/mpi.h),$(wildcard include/pdwg/*.h))
# A file x_mpi.c belongs to the MPI build only, and x_alone.c to the other.
OTHER_BUILD = $(if $(with_mpi),%_alone.c,%_mpi.c)
sealed = $(filter 1,$(SEAL_MUMPS))

WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
	-Wformat=2 -Wundef
INCLUDES = -Iinclude -Ilib -Itests
ALL_CFLAGS = -std=c11 -D_DEFAULT_SOURCE -ffp-contract=fast -fno-math-errno -fPIC \
	-fvisibility=hidden -pthread $(INCLUDES) $(BLAS_CFLAGS) $(MUMPS_CFLAGS) $(WARNINGS) \
	$(CPPFLAGS) $(CFLAGS)
SOLVER_LIBS = $(if $(sealed),$(ORDERING_LIBS),$(MUMPS_LIBS)) $(if $(with_mpi),$(MPI_LIBS)) \
	$(BLAS_LIBS) $(if $(sealed),$(FORTRAN_LIBS))
LIBS = $(SOLVER_LIBS) -lexpat -lz -lm -pthread
COMMAND_LIBS = $(MUPARSER_LIBS) $(PNG_LIBS)
TEST_DEFINES = -DBUILD_DIR='"$(BUILD)"'

# LINK_FLAGS is for single targets:  $(BUILD)/tests/x/test_y: private LINK_FLAGS = -Wl,--wrap=malloc
LINK = $(call brief,LINK)$(CC) $(CFLAGS) $(LDFLAGS) $(LINK_FLAGS) -o $@ $(filter %.o,$^) \
	$(filter %.a,$^)

present = $(filter-out $(OTHER_BUILD),$(wildcard $1))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(call present,$1))
quote = '$(subst ','\'',$1)'

# $(call brief,VERB)command   prints the verb and the target in place of the command, unless V=1.
silent = $(findstring s,$(firstword -$(MAKEFLAGS)))
verbose = $(filter 1,$(V))
brief = $(if $(verbose),,@$(if $(silent),,printf '  %-5s %s\n' $1 $(or $2,$@);))
Q = $(if $(verbose),,@)

.PHONY: all setup demo check examples programs install uninstall docs deb dist lint format clean FORCE
.DELETE_ON_ERROR:
.PRECIOUS: $(BUILD)/obj/%.o
.SECONDEXPANSION:
.SUFFIXES:

all: $(STATIC) $(SHARED) $(COMMAND) $$(NOTICES)

# Dependencies. Every object waits for $(BUILD)/flags, and that waits for `setup` if it is a goal.

setup:
	@command -v dpkg-query >/dev/null || { \
	    echo "make setup needs Debian. Install the equivalents of: $(PACKAGES)" >&2; exit 1; }
	@missing=$$(for package in $(PACKAGES); do \
	    dpkg-query -W -f '$${db:Status-Status}\n' $$package 2>/dev/null | grep -qx installed || \
	    echo $$package; done); \
	[ -n "$$missing" ] || exit 0; \
	echo Installing $$missing; \
	sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
	$$sudo apt-get update; \
	$$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing

FLAGS := $(strip $(CC) $(ALL_CFLAGS) $(LDFLAGS) $(MUMPS_LIBS) $(LIBS) $(COMMAND_LIBS))
ifneq ($(FLAGS),$(file <$(BUILD)/flags))
$(BUILD)/flags: FORCE
endif
$(BUILD)/flags: | $(filter setup,$(MAKECMDGOALS))
	@mkdir -p $(@D) && printf '%s\n' $(call quote,$(FLAGS)) >$@

# $(call probe,PACKAGE,HEADER,LIBS) prints the package if its header or libraries are not found.
probe = echo 'int main(void) { return 0; }' | $(CC) $(ALL_CFLAGS) -w -include $2 -x c - -x none \
	$(LDFLAGS) $3 -o $@.out 2>>$@.log || echo $1;

$(BUILD)/found/library: PROBES = $(call probe,libopenblas-dev,cblas.h,$(BLAS_LIBS)) \
	$(call probe,liblapacke-dev,lapacke.h,$(BLAS_LIBS)) \
	$(call probe,libmumps$(if $(with_mpi),,-seq)-dev,dmumps_c.h,$(MUMPS_LIBS)) \
	$(if $(sealed),$(call probe,libscotch-dev,stdio.h,$(ORDERING_LIBS)) \
	    $(call probe,gfortran,stdio.h,$(FORTRAN_LIBS))) \
	$(if $(with_mpi),$(call probe,libopenmpi-dev,mpi.h,$(MPI_CFLAGS) $(MPI_LIBS))) \
	$(call probe,libexpat1-dev,expat.h,-lexpat) $(call probe,zlib1g-dev,zlib.h,-lz)
$(BUILD)/found/command: PROBES = $(call probe,libmuparser-dev,muParserDLL.h,$(MUPARSER_LIBS)) \
	$(call probe,libpng-dev,png.h,$(PNG_LIBS))
$(BUILD)/found/tests: PROBES = $(call probe,check,check.h,$(CHECK_LIBS))
$(addprefix $(BUILD)/found/,library command tests): $(BUILD)/flags
	@mkdir -p $(@D) && rm -f $@ $@.log
	@[ -z "$$($(call probe,gcc,stdio.h))" ] || { cat $@.log >&2; \
	    echo "The C compiler does not work. Check CC and its flags, or run 'make setup'." >&2; exit 1; }
	@missing=$$($(PROBES)); [ -z "$$missing" ] || { echo Missing: $$missing >&2; \
	    echo "Run 'make setup' to install on Debian. The compiler's words are in $@.log." >&2; exit 1; }
	@touch $@

COMMAND_OBJECTS = $(call objects,$(filter-out src/python/%,$(wildcard src/*.c src/*/*.c)))
$(COMMAND_OBJECTS): | $(BUILD)/found/command
$(call objects,tests/*/test_*.c tests/support/*.c): | $(BUILD)/found/tests

# The libraries and the command. A folder is a prerequisite so that removing a file relinks.

$(BUILD)/obj/%.o: %.c $(BUILD)/flags | $(BUILD)/found/library
	@mkdir -p $(@D)
	$(call brief,CC,$<)$(CC) $(ALL_CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/obj/src/%.o: private INCLUDES = -Iinclude -Isrc $(if $(sealed),-DPDWG_HOLDS_MUMPS)
$(BUILD)/obj/docs/%.o: private INCLUDES = -Iinclude
$(BUILD)/obj/tests/%.o: private INCLUDES += $(TEST_DEFINES)

$(BUILD)/obj/%_mpi.o: private INCLUDES += $(MPI_CFLAGS)

# Sequential MUMPS defines stubs named MPI_Init, mpi_bcast_ and so on. A host that uses real MPI
# could reach those, and MUMPS the real ones. So all its names are made local, but for two new ones.
MUMPS_ENTRIES = dmumps_c smumps_c
# The linker passes over a folder that has only shared libraries, and may then take the archives
# of another MUMPS. So a small program compares the versions, wherever it can be run.
MUMPS_PROBE = $(BUILD)/found/mumps_version
build_probe = $(CC) $(ALL_CFLAGS) $(LDFLAGS) pkgconfig/mumps_version.c -o $(MUMPS_PROBE)
run_probe = { $(MUMPS_PROBE) || case $$? in 126 | 127) ;; *) false ;; esac; }
suggest_shared = { echo "MUMPS has no static archives that match its headers. Check MUMPS_CFLAGS" \
	"and MUMPS_LIBS, or link its shared libraries with 'make SEAL_MUMPS=0'." >&2; exit 1; }
$(BUILD)/obj/sealed_mumps.o: $(BUILD)/flags | $(BUILD)/found/library
	@mkdir -p $(@D)
	$(call brief,SEAL)$(CC) -r -nostdlib -static -Wl,-d $(MUMPS_ENTRIES:%=-u %) -o $@ \
	    $(filter -L%,$(LDFLAGS)) $(MUMPS_LIBS) || $(suggest_shared)
	$(Q)$(build_probe) $@ $(LIBS)
	$(Q)$(run_probe) || $(suggest_shared)
	$(Q)$(OBJCOPY) $(foreach name,$(MUMPS_ENTRIES),--redefine-sym $(name)=pdwg_$(name) -G pdwg_$(name)) $@
$(BUILD)/obj/lib/backend/mumps.o: private INCLUDES += \
	$(if $(sealed),$(foreach name,$(MUMPS_ENTRIES),-D$(name)=pdwg_$(name)))

# Whoever gets a copy of MUMPS must get its licence, and its own notice, from the top of its header.
NOTICES = LICENSE $(if $(sealed),pkgconfig/CeCILL-C $(BUILD)/MUMPS-NOTICE)
$(BUILD)/MUMPS-NOTICE: pkgconfig/MUMPS-NOTICE.in $(BUILD)/flags | $(BUILD)/found/library
	$(Q)header=$$(echo '#include <dmumps_c.h>' | $(CC) $(ALL_CFLAGS) -E -x c - | \
	    sed -n 's/^# 1 "\(.*dmumps_c.h\)".*/\1/p' | head -n 1) && \
	{ cat $<; sed '/\*\//q' "$$header"; } >$@

LIBRARY = $(call objects,lib/*/*.c lib/*/*/*.c) $(if $(sealed),$(BUILD)/obj/sealed_mumps.o) \
	$(wildcard lib/*/ lib/*/*/)

$(STATIC): $(LIBRARY)
$(BUILD)/libsupport.a: $(call objects,tests/support/*.c) tests/support/
$(STATIC) $(BUILD)/libsupport.a:
	$(call brief,AR)rm -f $@ && $(AR) rcs $@ $(filter %.o,$^)

# The version script names each function of the headers. Hidden visibility alone is not enough,
# since GCC exports any function that it compiles for several instruction sets. Those that release
# 1.0 had are in a frozen list, and all others go to the node of this release.
declared = cat $(HEADERS) | tr '\n;' ' \n' | sed -n 's/.*PDWG_API[^(]*[ *]\(pdwg_[a-z0-9_]*\)(.*/\1/p'
$(BUILD)/pdwg.map: $(HEADERS) lib/symbols-1.0.txt
	@mkdir -p $(@D)
	@{ echo 'PDWG_1.0 { global:'; $(declared) | grep -Fxf lib/symbols-1.0.txt | sed 's/$$/;/'; \
	    echo 'local: *; };'; \
	    echo 'PDWG_1.1 {'; $(declared) | grep -vFxf lib/symbols-1.0.txt | sed 's/$$/;/'; \
	    echo '} PDWG_1.0;'; } >$@

$(SHARED): $(LIBRARY) $(BUILD)/pdwg.map
	$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--version-script=$(BUILD)/pdwg.map $(LIBS)
	$(Q)ln -sf $(@F) $(BUILD)/$(SONAME)

# It holds the library, so it runs from wherever it is put.
$(COMMAND): $(COMMAND_OBJECTS) $(STATIC)
	$(LINK) $(COMMAND_LIBS) $(LIBS)

# Examples: a file or a folder each. They link to the shared library, which has only the public API.

EXAMPLE_NAMES = $(notdir $(basename $(wildcard docs/examples/*.c)) \
	$(patsubst %/,%,$(sort $(dir $(wildcard docs/examples/*/*.c)))))
ABSENT_EXAMPLES = $(if $(wildcard $(CHOLMOD_INCLUDE)/cholmod.h),,cholmod_backend)
EXAMPLES = $(addprefix $(BUILD)/examples/,$(filter-out $(ABSENT_EXAMPLES),$(EXAMPLE_NAMES)))

examples: $(EXAMPLES)

$(EXAMPLES): $(BUILD)/examples/%: $$(call objects,docs/examples/$$*.c docs/examples/$$*/*.c) $(SHARED)
	@mkdir -p $(@D)
	$(LINK) $(SHARED) -Wl,-rpath,'$$ORIGIN/..' $(EXAMPLE_LIBS) -lm -pthread

$(BUILD)/obj/docs/examples/cholmod_backend.o: private INCLUDES += -isystem $(CHOLMOD_INCLUDE)
$(BUILD)/examples/cholmod_backend: private EXAMPLE_LIBS = $(CHOLMOD_LIBS)

# The mixed derivative's coefficient jumps between 1 and -1 from one quarter of a disc to the next,
# and u = 0 on the true circle.
DEMO = --mesh docs/examples/disc.msh --level-set 'x^2 + y^2 - 1' --g 0 \
	--a '2, region == 1 ? 1 : -1, 2' \
	--f '-2 * (x^2 + y^2 + 4*x + 3 + (region == 1 ? 2 : -2) * y) * exp(x)' \
	--exact '(1 - x^2 - y^2) * exp(x)' \
	--exact-gradient '(1 - x^2 - y^2 - 2*x) * exp(x), -2*y * exp(x)' \
	--exact-hessian '-(x^2 + y^2 + 4*x + 1) * exp(x), -2*y * exp(x), -2 * exp(x)'

demo: $(COMMAND)
	@echo "A jumping coefficient on the unit disc, at degree 2: the orders should be 3, 2, 1 and 1."
	$(Q)$(COMMAND) converge $(DEMO) --levels 4 --output $(BUILD)/demo.png
	@echo "The picture of the solution is $(BUILD)/demo.png"

# Tests and benchmarks. A fragment */*/*.mk adds make targets to `check` through EXTRA_CHECKS.
# CHECKS picks what runs:  make check CHECKS=build/tests/mesh/test_box

TESTS = $(patsubst %.c,$(BUILD)/%,$(call present,tests/*/test_*.c))
THREAD_TESTS = $(patsubst %.c,$(BUILD)/%,$(wildcard tests/*/test_*thread*.c))
BENCHMARKS = $(patsubst tests/%.c,$(BUILD)/%,$(call present,tests/bench/*.c))
STUDIES_OF_ORDERS = $(patsubst %.c,$(BUILD)/%,$(call present,tests/*/test_*orders*.c))
# The longest programs start first, so that the cores finish together.
CHECKS = $(filter-out $(LEFT_OUT),$(STUDIES_OF_ORDERS) $(filter-out $(STUDIES_OF_ORDERS),$(TESTS)) \
	$(EXAMPLES) $(EXTRA_CHECKS) $(INSTALL_CHECKS))

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/libsupport.a $(STATIC)
	@mkdir -p $(@D)
	$(LINK) $(LIBS) $(CHECK_LIBS)

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(BUILD)/libsupport.a $(STATIC)
	@mkdir -p $(@D)
	$(LINK) $(LIBS) $(CHECK_LIBS)

-include $(wildcard src/*/*.mk tests/*/*.mk)

programs: all examples $(TESTS) $(BENCHMARKS)

check: all $(filter $(BUILD)/%,$(CHECKS))
	@BUILD=$(call quote,$(BUILD)) JOBS=$(JOBS) tests/run.sh $(CHECKS)

# Installing. Outside /usr, pdwg.pc gives programs a run path, so that they find the library.

bindir = $(call quote,$(DESTDIR)$(BINDIR))
libdir = $(call quote,$(DESTDIR)$(LIBDIR))
includedir = $(call quote,$(DESTDIR)$(INCLUDEDIR)/pdwg)
mandir = $(call quote,$(DESTDIR)$(MANDIR)/man1)
docdir = $(call quote,$(DESTDIR)$(DOCDIR))
cmakedir = $(libdir)/cmake/$(NAME)
RPATH ?= $(if $(filter /usr,$(PREFIX)),,-Wl,-rpath,$${libdir})

# $(call fill,KEY,TEXT) is a sed command, and pc_path escapes blanks as pkg-config wants them.
fill = -e $(call quote,s|@$1@|$(subst |,\|,$(subst &,\&,$(subst \,\\,$2)))|)
absolute = $(if $(filter /%,$(firstword $1)),,$(CURDIR)/)$1
pc_path = $(subst $() ,\ ,$(call absolute,$1))
fill_cmake = sed $(foreach key,NAME VERSION SONAME,$(call fill,$(key),$($(key)))) \
	$(foreach key,LIBDIR INCLUDEDIR,$(call fill,$(key),$(call absolute,$($(key))))) \
	pkgconfig/pdwg-$1.cmake.in >$(cmakedir)/$(NAME)-$1.cmake

install: all
	$(call brief,COPY,$(call quote,to $(DESTDIR)$(PREFIX)))install -d $(bindir) $(libdir)/pkgconfig $(cmakedir) $(includedir) $(mandir) $(docdir)
	$(Q)install -m 644 $(NOTICES) $(docdir)
	$(Q)install -m 755 $(COMMAND) $(bindir)/$(NAME)
	$(Q)install -m 644 docs/pdwg.1 $(mandir)/$(NAME).1
	$(Q)install -m 644 $(HEADERS) $(includedir)
	$(Q)install -m 644 $(STATIC) $(SHARED) $(libdir)
	$(Q)ln -sf $(notdir $(SHARED)) $(libdir)/$(SONAME)
	$(Q)ln -sf $(SONAME) $(libdir)/lib$(NAME).so
	$(Q)sed $(call fill,NAME,$(NAME)) $(call fill,VERSION,$(VERSION)) $(call fill,RPATH,$(RPATH)) \
	    $(foreach key,PREFIX LIBDIR INCLUDEDIR,$(call fill,$(key),$(call pc_path,$($(key))))) \
	    $(call fill,PRIVATE,$(SOLVER_LIBS)) \
	    $(call fill,MPI_CFLAGS,$(if $(with_mpi),$(MPI_CFLAGS))) \
	    $(call fill,MPI_LIBS,$(if $(with_mpi),$(MPI_LIBS))) \
	    pkgconfig/pdwg.pc.in >$(libdir)/pkgconfig/$(NAME).pc
	$(Q)$(call fill_cmake,config)
	$(Q)$(call fill_cmake,config-version)
	$(Q)chmod 644 $(libdir)/pkgconfig/$(NAME).pc $(cmakedir)/*.cmake

# The two libraries share their headers, which go with the last one.
uninstall:
	rm -f $(bindir)/$(NAME) $(mandir)/$(NAME).1 $(libdir)/pkgconfig/$(NAME).pc
	rm -f $(foreach file,$(notdir $(STATIC) $(SHARED)) $(SONAME) lib$(NAME).so,$(libdir)/$(file))
	$(if $(with_mpi),rm -f $(includedir)/mpi.h)
	[ -e $(libdir)/pkgconfig/pdwg$(if $(with_mpi),,-mpi).pc ] || \
	    rm -f $(foreach file,$(notdir $(HEADERS)),$(includedir)/$(file))
	rm -f $(cmakedir)/$(NAME)-config.cmake $(cmakedir)/$(NAME)-config-version.cmake
	rm -f $(docdir)/LICENSE $(docdir)/CeCILL-C $(docdir)/MUMPS-NOTICE
	rmdir $(includedir) $(cmakedir) $(docdir) 2>/dev/null || true

deb: all
	$(if $(with_mpi),$(error make deb packs the sequential library only))
	$(Q)rm -rf $(BUILD)/deb
	$(Q)$(MAKE) --no-print-directory install DESTDIR=$(BUILD)/deb/staged PREFIX=/usr BINDIR=/usr/bin \
	    LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) INCLUDEDIR=/usr/include \
	    MANDIR=/usr/share/man DOCDIR=/usr/share/doc/lib$(NAME)
	$(Q)pkgconfig/make_debs.sh $(BUILD)/deb $(NAME) $(VERSION)

docs:
	@command -v doxygen >/dev/null || { echo "make docs needs Doxygen (Debian: doxygen)." >&2; exit 1; }
	@rm -rf $(BUILD)/docs && mkdir -p $(BUILD)/docs
	$(call brief,DOCS,$(BUILD)/docs/index.html)VERSION=$(VERSION) OUTPUT=$(BUILD)/docs \
	    doxygen docs/reference/Doxyfile

# Maintenance.

FOLDERS = include lib src tests docs pkgconfig .ci
sources = $(sort $(shell find $(wildcard $(FOLDERS)) -name '$1'))

dist:
	@mkdir -p $(BUILD)
	$(call brief,TAR,$(BUILD)/libpdwg-$(VERSION).tar.gz)\
	tar -czf $(BUILD)/libpdwg-$(VERSION).tar.gz --transform 's|^|libpdwg-$(VERSION)/|S' \
	    --sort=name --owner=0 --group=0 --numeric-owner --exclude=__pycache__ --exclude='.*_cache' \
	    $(wildcard $(FOLDERS) Makefile LICENSE *.md .clang-* .flake8 .gitignore)

# TIDY picks the files for clang-tidy:  make lint TIDY='src/*.c'
TIDY = $(filter-out $(ABSENT_EXAMPLES:%=docs/examples/%.c),$(call sources,*.c))
TYPED_PYTHON = $(filter-out tests/% src/python/%,$(call sources,*.py))

lint: lint-python
	clang-format --dry-run --Werror $(call sources,*.[ch])
	printf '%s\n' $(TIDY) | xargs -P "$$(nproc)" -I {} clang-tidy --quiet {} -- \
	    $(ALL_CFLAGS) -Isrc $(TEST_DEFINES) $(MPI_CFLAGS) -isystem $(CHOLMOD_INCLUDE)
	shellcheck -x .ci/run $(call sources,*.sh)
	flake8 $(wildcard $(FOLDERS))
	$(if $(TYPED_PYTHON),mypy --cache-dir $(BUILD)/mypy-docs \
	    --disallow-untyped-defs --ignore-missing-imports $(TYPED_PYTHON))

format:
	clang-format -i $(call sources,*.[ch])

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/obj/*/*.d $(BUILD)/obj/*/*/*.d $(BUILD)/obj/*/*/*/*.d)
