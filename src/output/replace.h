#ifndef SRC_OUTPUT_REPLACE_H
#define SRC_OUTPUT_REPLACE_H

#include <stdbool.h>
#include <stdio.h>

/* Reports its own failures, but for those of the stream. */
typedef bool (*file_writer)(FILE *stream, const void *context);

/* Writes a new file beside `path` and renames it, so that a failure leaves an old file as it was.
 * A link is followed, and an old file's permissions are kept. Reports its own failure. */
bool replace_file(const char *path, file_writer writer, const void *context);

/* Reports that `path` cannot be written, and returns false. */
bool replace_refuse(const char *path, const char *reason);

/* A template for mkstemp or mkdtemp in the folder of `path`. */
void replace_name_beside(const char *path, char *name, size_t size);

#endif
