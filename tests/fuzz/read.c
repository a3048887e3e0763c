/* A libFuzzer target for the reader that READER names. What it reads is built into a mesh. */
#include "io/readers.h"

#include <math.h>
#include <stdlib.h>

#ifndef READER
#define READER pdwg_read_any
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *bytes = (const char *)data;
    pdwg_scanner in = {bytes, bytes, .end = bytes + size};
    pdwg_raw_mesh raw = {.tag_array = size % 16 ? NULL : "region"};
    pdwg_mesh *mesh = NULL;
    pdwg_set_message("%s", "");
    pdwg_status status = READER(&in, &raw);
    if (status == PDWG_OK)
        status = pdwg_raw_mesh_build(&raw, &mesh);
    pdwg_raw_mesh_free(&raw);
    bool sound = status == PDWG_OK ? isnormal(mesh->measure) && mesh->measure > 0
                                   : !mesh && *pdwg_error_message() && status != PDWG_ERROR_MEMORY;
    if (!sound)
        abort();
    pdwg_mesh_destroy(mesh);
    return 0;
}
