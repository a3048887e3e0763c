#include "output/series.h"

#include "output/output.h"
#include "output/replace.h"
#include "runtime/console.h"
#include "runtime/ranks.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    FRAME_PATH_SIZE = PATH_MAX + 32
};

static void name_waiting_frame(const time_series *series, int step, char path[FRAME_PATH_SIZE])
{
    snprintf(path, FRAME_PATH_SIZE, "%s/%d.vtu", series->folder, step);
}

static void name_frame(const time_series *series, int step, char path[FRAME_PATH_SIZE])
{
    const char *list = series->problem->options->output;
    snprintf(path, FRAME_PATH_SIZE, "%.*s_%04d.vtu", (int)(strlen(list) - strlen(".pvd")), list,
             step);
}

/* No frame may take the place of the mesh file, or of something that is not a file. */
static bool check_places(const time_series *series)
{
    const command_options *options = series->problem->options;
    struct stat input = {0};
    bool has_input = options->mesh && stat(options->mesh, &input) == 0;
    for (int step = 0; step <= options->steps; step++) {
        char path[FRAME_PATH_SIZE];
        name_frame(series, step, path);
        struct stat old;
        if (stat(path, &old) != 0) {
            if (errno != ENOENT)
                return replace_refuse(path, strerror(errno));
        } else if (!S_ISREG(old.st_mode)) {
            return replace_refuse(path, "it is not a regular file");
        } else if (has_input && old.st_dev == input.st_dev && old.st_ino == input.st_ino) {
            return replace_refuse(path, "it is the --mesh file");
        }
    }
    return true;
}

static bool begin(time_series *series)
{
    const char *list = series->problem->options->output;
    if (!check_places(series))
        return false;
    replace_name_beside(list, series->folder, sizeof series->folder);
    if (mkdtemp(series->folder))
        return true;
    *series->folder = '\0';
    return replace_refuse(list, strerror(errno));
}

bool series_add(void *context, const mesh_solution *solution, int step)
{
    time_series *series = context;
    if (!ranks_first())
        return true;
    if (step == 0 && !begin(series))
        return false;
    char path[FRAME_PATH_SIZE];
    name_waiting_frame(series, step, path);
    series->count = step + 1;
    return output_write_vtu(series->problem, solution, path);
}

static void write_escaped(FILE *stream, const char *text)
{
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c < ' ' || strchr("&<>\"", *c))
            fprintf(stream, "&#%d;", *c);
        else
            fputc(*c, stream);
}

static bool write_list(FILE *stream, const void *context)
{
    const time_series *series = context;
    const command_options *options = series->problem->options;
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
          stream);
    for (int step = 0; step < series->count; step++) {
        char path[FRAME_PATH_SIZE];
        name_frame(series, step, path);
        const char *slash = strrchr(path, '/');
        fprintf(stream, "<DataSet timestep=\"%.15g\" part=\"0\" file=\"",
                options->end_time * step / options->steps);
        write_escaped(stream, slash ? slash + 1 : path);
        fputs("\"/>\n", stream);
    }
    fputs("</Collection>\n</VTKFile>\n", stream);
    return true;
}

bool series_finish(time_series *series)
{
    if (!ranks_first())
        return true;
    for (int step = 0; step < series->count; step++) {
        char from[FRAME_PATH_SIZE];
        char to[FRAME_PATH_SIZE];
        name_waiting_frame(series, step, from);
        name_frame(series, step, to);
        if (rename(from, to) != 0)
            return replace_refuse(to, strerror(errno));
    }
    return replace_file(series->problem->options->output, write_list, series);
}

void series_release(time_series *series)
{
    if (!*series->folder)
        return;
    for (int step = 0; step < series->count; step++) {
        char path[FRAME_PATH_SIZE];
        name_waiting_frame(series, step, path);
        unlink(path);
    }
    rmdir(series->folder);
}
