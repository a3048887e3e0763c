# These tests stand between the library and MUMPS, whose name depends on whether it is sealed in.
MUMPS_WATCHERS = tests/backend/test_mumps_controls tests/safety/test_host
DMUMPS = $(if $(sealed),pdwg_)dmumps_c
$(MUMPS_WATCHERS:%=$(BUILD)/%): private LINK_FLAGS = -Wl,--wrap=$(DMUMPS)
$(MUMPS_WATCHERS:%=$(BUILD)/obj/%.o): private INCLUDES += \
	$(foreach side,real wrap,-D__$(side)_dmumps_c=__$(side)_$(DMUMPS))
