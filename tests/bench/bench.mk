# make bench                     libpdwg against FEniCSx, which needs Debian's python3-dolfinx
# make bench STUDIES=threads     other studies; see compare.py

STUDIES = peer phases

.PHONY: bench
bench: $(BUILD)/bench/solve $(BUILD)/bench/bandwidth
	tests/bench/compare.py $(BUILD) $(STUDIES)
