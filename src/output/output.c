#include "output/output.h"

#include "output/control.h"
#include "output/picture.h"
#include "output/replace.h"
#include "output/table.h"
#include "runtime/ranks.h"
#include "runtime/status.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool check_old_file(const command_options *options)
{
    const char *path = options->output;
    struct stat old;
    struct stat input;
    if (stat(path, &old) != 0)
        return errno == ENOENT || replace_refuse(path, strerror(errno));
    if (!S_ISREG(old.st_mode))
        return replace_refuse(path,
                              S_ISDIR(old.st_mode) ? "it is a folder" : "it is not a regular file");
    if (options->mesh && stat(options->mesh, &input) == 0 && input.st_dev == old.st_dev &&
        input.st_ino == old.st_ino)
        return replace_refuse(path, "it is the --mesh file");
    return access(path, W_OK) == 0 || replace_refuse(path, strerror(errno));
}

/* The writers make a new file beside the old. Only trying shows whether a folder allows that. */
static bool check_folder(const char *path)
{
    char trial[PATH_MAX];
    replace_name_beside(path, trial, sizeof trial);
    int file = mkstemp(trial);
    if (file < 0)
        return replace_refuse(path, strerror(errno));
    close(file);
    unlink(trial);
    return true;
}

bool output_check_path(const command_options *options)
{
    if (!options->output || !ranks_first())
        return true;
    if (!check_old_file(options) || !check_folder(options->output))
        return false;
    if (options->format == FORMAT_UNKNOWN)
        console_warn("--output writes VTU, which ParaView knows by the ending .vtu; the other "
                     "endings are .png, .csv and .pvd");
    return true;
}

bool output_check_content(const problem_data *problem)
{
    return problem->options->format != FORMAT_PNG || picture_check(problem);
}

bool output_write_vtu(const problem_data *problem, const mesh_solution *solution, const char *path)
{
    const pdwg_function *result = solution_result(solution);
    if (!result)
        return accepted("--output", pdwg_mesh_write(problem->domain.mesh, path));
    if (problem->options->equation != EQUATION_HJB)
        return accepted("--output", pdwg_function_write(result, solution->indicators, path));
    control_source source = {solution->u, problem->coefficients};
    return accepted("--output", pdwg_function_write_with(result, solution->indicators, "control",
                                                         control_evaluate, &source, path));
}

bool output_write(const problem_data *problem, const mesh_solution *solution)
{
    const command_options *options = problem->options;
    if (!options->output || !ranks_first())
        return true;
    if (options->format == FORMAT_PNG)
        return picture_write(problem, solution, options->output);
    if (options->format == FORMAT_CSV)
        return table_write(problem, solution, options->output);
    return output_write_vtu(problem, solution, options->output);
}
