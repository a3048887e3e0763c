/* The pdwg command. docs/pdwg.1 is its manual. */
#include "commands.h"
#include "options/flags.h"
#include "runtime/console.h"
#include "runtime/ranks.h"

#include <signal.h>
#include <stdlib.h>

enum {
    EXIT_USAGE = 2
};

static void print_version(void)
{
    console_print("pdwg %s\n", pdwg_version());
    console_print("It uses the sparse solver MUMPS, which is under the CeCILL-C licence.\n");
#ifdef PDWG_HOLDS_MUMPS
    console_print("This program holds a copy of MUMPS. Its notice and licence are installed in\n"
                  "share/doc/libpdwg, and its source is at https://mumps-solver.org.\n");
#endif
}

static int run(int argc, char **argv)
{
    command_options options;
    if (!options_parse(argc, argv, &options)) {
        console_error("see 'pdwg --help'");
        return EXIT_USAGE;
    }
    if (options.progress)
        console_force_progress();
    if (options.command == COMMAND_HELP)
        flags_print_help();
    else if (options.command == COMMAND_VERSION)
        print_version();
    else if (!command_run(&options))
        return EXIT_FAILURE;
    return console_flush() ? EXIT_SUCCESS : EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a write past the file size limit then fails like any other */
    ranks_start();
    console_open();
    return ranks_finish(run(argc, argv));
}
