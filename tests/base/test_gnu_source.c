/* A packager may define _GNU_SOURCE, under which the C library has another strerror_r. */
#define _GNU_SOURCE
#include "io/system.h"
#include "support/harness.h"

START_TEST(a_file_failure_gives_the_reason)
{
    errno = ENOENT;
    ASSERT_FAILS(pdwg_file_failure("open", "absent.msh"), PDWG_ERROR_FILE,
                 "cannot open absent.msh: No such file");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_file_failure_gives_the_reason);
}
