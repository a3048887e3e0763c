# make check-planted   plants faults in the element kernels, in a copy; not part of `check`

$(addprefix $(BUILD)/tests/safety/test_,faults host threads): $(call objects,tests/safety/jobs*.c)

check-planted:
	tests/safety/plant_faults.sh

.PHONY: check-planted
