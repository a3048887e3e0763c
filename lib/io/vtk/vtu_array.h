/* The encodings of a DataArray in VTK's XML formats. */
#ifndef PDWG_IO_VTK_VTU_ARRAY_H
#define PDWG_IO_VTK_VTU_ARRAY_H

#include "io/scanner.h"

typedef enum {
    PDWG_VTU_ABSENT = 0,
    PDWG_VTU_ASCII,
    PDWG_VTU_BASE64,
    PDWG_VTU_APPENDED
} pdwg_vtu_format;

typedef struct {
    pdwg_vtu_format format;
    pdwg_number_type type;
    int64_t line;
    int64_t offset, length; /* within the inline text; or only the offset, in the appended data */
} pdwg_vtu_array;

/* What a file's arrays share. */
typedef struct {
    bool big_endian;
    int header_size;
    pdwg_quotation compressor; /* empty if there is none */
    bool zlib;
    pdwg_bytes text; /* of all the inline arrays that are wanted */
    pdwg_word appended;
    bool appended_base64;
    /* How many more values may be decoded. This keeps time and memory in proportion to the file. */
    int64_t credit;
} pdwg_vtu_store;

/* Replaces `values` by the array's, or by none if it is absent. */
pdwg_status pdwg_vtu_decode(pdwg_vtu_store *store, const pdwg_vtu_array *array, const char *name,
                            pdwg_numbers *values);

#endif
