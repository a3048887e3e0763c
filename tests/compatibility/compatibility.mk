# Release 1.0's headers and stored files against the present library; part of `check`.
HEADERS_1_0 = tests/compatibility/headers-1.0
EXTRA_CHECKS += check-compatibility

$(BUILD)/obj/tests/compatibility/program.o: private INCLUDES = -I$(HEADERS_1_0)
$(BUILD)/tests/compatibility/program: $(BUILD)/obj/tests/compatibility/program.o $(SHARED)
	@mkdir -p $(@D)
	$(LINK) $(SHARED) -Wl,-rpath,'$$ORIGIN/../..' -lm

.PHONY: check-compatibility
check-compatibility: $(BUILD)/tests/compatibility/program
	@$< load tests/compatibility/stored
	@CC=$(call quote,$(CC)) tests/compatibility/test_headers.sh $<
