# These tests run the command.
$(filter $(BUILD)/tests/command/%,$(TESTS)): $(BUILD)/obj/tests/command/run.o | $(COMMAND)
$(BUILD)/obj/tests/command/run.o: | $(BUILD)/found/tests
$(BUILD)/tests/command/test_files: private CHECK_LIBS += $(PNG_LIBS)
