/* From a path to a mesh. */
#include "base/vector.h"
#include "io/readers.h"
#include "io/system.h"

#include <pdwg/file.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* So much is read before the rest, which a file of the wrong kind never has to give. */
#define START_SIZE (1 << 20)
#define STEP_SIZE (16 << 20)

/* Reads until there are `limit` bytes or the file ends. `size` is a hint, and 0 for a pipe. */
static pdwg_status read_bytes(int file, const char *path, int64_t size, int64_t limit,
                              pdwg_bytes *bytes)
{
    PDWG_TRY(pdwg_reserve(&bytes->items, &bytes->capacity, PDWG_MIN(size, limit) + 1, 1));
    while (bytes->count < limit) {
        PDWG_TRY(PDWG_MAKE_ROOM(*bytes, 1));
        int64_t room = PDWG_MIN(bytes->capacity - bytes->count, STEP_SIZE);
        ssize_t count = read(file, bytes->items + bytes->count, (size_t)room);
        if (count < 0 && errno != EINTR)
            return pdwg_file_failure("read", path);
        if (!count)
            break;
        bytes->count += PDWG_MAX(count, 0);
        if (bytes->count < size)
            PDWG_TRY(pdwg_progress("loading the file", (double)bytes->count / (double)size));
    }
    return PDWG_OK;
}

static pdwg_status load(int file, const char *path, pdwg_bytes *bytes)
{
    struct stat facts;
    if (fstat(file, &facts))
        return pdwg_file_failure("read", path);
    PDWG_TRY(read_bytes(file, path, facts.st_size, START_SIZE, bytes));
    if (bytes->count < START_SIZE)
        return PDWG_OK;
    PDWG_TRY(pdwg_check_start(bytes->items, bytes->count));
    return read_bytes(file, path, facts.st_size, INT64_MAX, bytes);
}

static pdwg_status read_raw_mesh(const char *path, pdwg_raw_mesh *raw)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return pdwg_file_failure("open", path);
    pdwg_bytes bytes = {0};
    pdwg_status status = load(file, path, &bytes);
    (void)close(file);
    if (status == PDWG_OK) {
        pdwg_scanner in = {bytes.items, bytes.items, .end = bytes.items + bytes.count};
        status = pdwg_read_any(&in, raw);
    }
    pdwg_free(bytes.items);
    return status;
}

static pdwg_status read_mesh(const char *path, const char *tag_array, unsigned flags,
                             pdwg_mesh **mesh)
{
    pdwg_raw_mesh raw = {.tag_array = tag_array,
                         .wants_periodic = flags & PDWG_READ_PERIODIC,
                         .wants_curved = flags & PDWG_READ_CURVED};
    pdwg_status status = read_raw_mesh(path, &raw);
    if (status == PDWG_OK)
        status = pdwg_raw_mesh_build(&raw, mesh);
    pdwg_raw_mesh_free(&raw);
    if (status != PDWG_OK && status != PDWG_ERROR_FILE) {
        /* The end of a long path says most, and the cause must still fit. */
        size_t skipped = PDWG_MAX(strlen(path), 300) - 300;
        pdwg_set_message("%s%s: %s", skipped ? "..." : "", path + skipped, pdwg_error_message());
    }
    return status;
}

pdwg_status pdwg_mesh_read(const char *path, const char *tag_array, pdwg_mesh **mesh)
{
    PDWG_REQUIRE(mesh);
    *mesh = NULL;
    PDWG_REQUIRE(path);
    return read_mesh(path, tag_array, 0, mesh);
}

pdwg_status pdwg_mesh_read_with(const char *path, const char *tag_array, unsigned flags,
                                pdwg_mesh **mesh)
{
    PDWG_REQUIRE(mesh);
    *mesh = NULL;
    PDWG_REQUIRE(path);
    if (flags & ~(unsigned)(PDWG_READ_PERIODIC | PDWG_READ_CURVED))
        return PDWG_FAIL(PDWG_ERROR_ARGUMENT, "`flags` is %u, which is no set of pdwg_read_flags",
                         flags);
    return read_mesh(path, tag_array, flags, mesh);
}
