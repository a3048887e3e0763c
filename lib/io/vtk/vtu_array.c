/* Binary data starts with its size in bytes. If it is compressed, it starts with the number of
 * blocks, their size, the size of the last if that is smaller, and each one's compressed size. */
#include "io/vtk/vtu_array.h"

#define ZLIB_CONST
#include <limits.h>
#include <zlib.h>

/* Bytes that come raw, or from base64 with blanks and padding anywhere. */
typedef struct {
    const char *at, *end;
    bool base64;
    uint32_t bits;
    int bit_count;
} stream;

enum {
    PADDING = 64,
    BLANK,
    INVALID
};

static int sextet(unsigned char c)
{
    /* From '+' to 'z'. */
    static const unsigned char values[] = {
        62, 66, 66, 66, 63, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 66, 66, 66, 64, 66,
        66, 66, 0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15, 16, 17,
        18, 19, 20, 21, 22, 23, 24, 25, 66, 66, 66, 66, 66, 66, 26, 27, 28, 29, 30, 31,
        32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50, 51};
    if (c >= '+' && c <= 'z')
        return values[c - '+'];
    return c <= ' ' ? BLANK : INVALID;
}

static pdwg_status too_short(void)
{
    return PDWG_FAIL(PDWG_ERROR_FORMAT, "its data ends before its header says: the file is "
                                        "truncated or damaged; save or copy it again");
}

static pdwg_status take_base64(stream *from, char *to, int64_t count)
{
    stream in = *from;
    for (const char *full = to + count; to < full; in.at++) {
        if (in.at == in.end || *in.at == '<')
            return too_short();
        int value = sextet((unsigned char)*in.at);
        if (value < PADDING) {
            in.bits = in.bits << 6 | (uint32_t)value;
            in.bit_count += 6;
            if (in.bit_count >= 8) {
                in.bit_count -= 8;
                *to++ = (char)(in.bits >> in.bit_count);
            }
        } else if (value == PADDING) {
            in.bit_count = 0;
        } else if (value == INVALID) {
            return PDWG_FAIL(PDWG_ERROR_FORMAT, "%s is not base64",
                             pdwg_quote((pdwg_word){in.at, 1}).text);
        }
    }
    *from = in;
    return PDWG_OK;
}

/* Points `bytes` at the next `count`, which are decoded into `buffer` if need be. */
static pdwg_status take(stream *in, uint64_t count, pdwg_bytes *buffer, const char **bytes)
{
    if (count > (uint64_t)(in->end - in->at))
        return too_short();
    if (!in->base64) {
        *bytes = in->at;
        in->at += count;
        return PDWG_OK;
    }
    PDWG_TRY(PDWG_MAKE_ROOM(*buffer, (int64_t)count + 1));
    *bytes = buffer->items;
    return take_base64(in, buffer->items, (int64_t)count);
}

typedef struct {
    pdwg_vtu_store *store;
    pdwg_number_type type;
    stream in;
    pdwg_bytes header, block, whole;
    z_stream zlib;
} decoder;

static uint64_t header_entry(const decoder *d, const char *header, uint64_t index)
{
    int size = d->store->header_size;
    return pdwg_decode_bits(header + index * (uint64_t)size, size, d->store->big_endian);
}

static pdwg_status take_header(decoder *d, uint64_t entries, const char **header)
{
    if (entries > (uint64_t)(d->in.end - d->in.at))
        return too_short();
    return take(&d->in, entries * (uint64_t)d->store->header_size, &d->header, header);
}

static pdwg_status spend(pdwg_vtu_store *store, double values)
{
    if (values > (double)store->credit)
        return PDWG_FAIL(PDWG_ERROR_LIMIT,
                         "its header promises %.3g values, far more than a mesh in a file of this "
                         "size holds: the file is damaged; save it again, without compression",
                         values);
    store->credit -= (int64_t)values;
    return PDWG_OK;
}

static voidpf zlib_allocate(voidpf context, uInt count, uInt size)
{
    (void)context;
    return pdwg_allocate(count, size);
}

static void zlib_free(voidpf context, voidpf memory)
{
    (void)context;
    pdwg_free(memory);
}

static pdwg_status inflate_block(decoder *d, uint64_t packed_size, uint64_t size)
{
    const char *packed;
    PDWG_TRY(take(&d->in, packed_size, &d->block, &packed));
    if (packed_size > UINT_MAX || size > UINT_MAX)
        return PDWG_FAIL(PDWG_ERROR_LIMIT, "a compressed block is over 4 GB; use smaller blocks");
    PDWG_TRY(PDWG_MAKE_ROOM(d->whole, (int64_t)size + 1));
    z_stream *zlib = &d->zlib;
    int result = zlib->state ? inflateReset(zlib) : inflateInit(zlib);
    zlib->next_in = (const Bytef *)packed;
    zlib->avail_in = (uInt)packed_size;
    zlib->next_out = (Bytef *)d->whole.items + d->whole.count;
    zlib->avail_out = (uInt)size;
    if (result == Z_OK)
        result = inflate(zlib, Z_FINISH);
    if (result == Z_MEM_ERROR)
        return PDWG_ERROR_MEMORY;
    if (result != Z_STREAM_END || zlib->avail_out)
        return PDWG_FAIL(PDWG_ERROR_FORMAT,
                         "its zlib data is damaged (%s); save or copy the file again",
                         zlib->msg ? zlib->msg : "a block is not of its stated size");
    d->whole.count += (int64_t)size;
    return PDWG_OK;
}

static pdwg_status take_compressed(decoder *d, const char **bytes, uint64_t *size)
{
    if (!d->store->zlib)
        return PDWG_FAIL(PDWG_ERROR_UNSUPPORTED,
                         "compressor %s is not read; save the file with ZLib or no compression",
                         d->store->compressor.text);
    const char *header;
    PDWG_TRY(take_header(d, 1, &header));
    uint64_t blocks = header_entry(d, header, 0);
    if (!blocks)
        return PDWG_OK;
    PDWG_TRY(take_header(d, 2, &header));
    uint64_t full = header_entry(d, header, 0), last = header_entry(d, header, 1);
    last = last ? last : full;
    PDWG_TRY(spend(d->store, ((double)(blocks - 1) * (double)full + (double)last) / d->type.size));
    PDWG_TRY(take_header(d, blocks, &header));
    for (uint64_t b = 0; b < blocks; b++) {
        if (b % 64 == 63)
            PDWG_TRY(pdwg_progress("unpacking an array", (double)b / (double)blocks));
        PDWG_TRY(inflate_block(d, header_entry(d, header, b), b + 1 < blocks ? full : last));
    }
    *bytes = d->whole.items;
    *size = (uint64_t)d->whole.count;
    return PDWG_OK;
}

static pdwg_status take_plain(decoder *d, const char **bytes, uint64_t *size)
{
    const char *header;
    PDWG_TRY(take_header(d, 1, &header));
    *size = header_entry(d, header, 0);
    return take(&d->in, *size, &d->whole, bytes);
}

static pdwg_status convert(decoder *d, pdwg_numbers *values)
{
    const char *first = d->in.at, *bytes = NULL;
    uint64_t size = 0;
    PDWG_TRY(*d->store->compressor.text ? take_compressed(d, &bytes, &size)
                                        : take_plain(d, &bytes, &size));
    /* Many arrays could name the same appended data. */
    PDWG_TRY(spend(d->store, (double)(d->in.at - first)));
    if (size % (uint64_t)d->type.size)
        return PDWG_FAIL(PDWG_ERROR_FORMAT,
                         "its %" PRIu64 " bytes are no multiple of its type's %d", size,
                         d->type.size);
    int64_t count = (int64_t)size / d->type.size;
    PDWG_TRY(PDWG_MAKE_ROOM(*values, count));
    for (int64_t i = 0; i < count; i++)
        values->items[i] =
            pdwg_decode_number(bytes + i * d->type.size, d->type, d->store->big_endian);
    values->count = count;
    return PDWG_OK;
}

static pdwg_status decode_binary(pdwg_vtu_store *store, const pdwg_vtu_array *array,
                                 pdwg_numbers *values)
{
    decoder d = {store, array->type, .zlib = {.zalloc = zlib_allocate, .zfree = zlib_free}};
    pdwg_word appended = store->appended;
    if (array->format == PDWG_VTU_BASE64) {
        const char *text = store->text.items + array->offset;
        d.in = (stream){text, text + array->length, .base64 = true};
    } else if (array->offset < appended.length) {
        d.in = (stream){appended.text + array->offset, appended.text + appended.length,
                        .base64 = store->appended_base64};
    } else {
        return PDWG_FAIL(PDWG_ERROR_FORMAT,
                         "its offset, %" PRId64 ", is past the %" PRId64 " bytes of AppendedData: "
                         "the file is truncated or damaged; save or copy it again",
                         array->offset, appended.length);
    }
    pdwg_status status = convert(&d, values);
    (void)inflateEnd(&d.zlib);
    pdwg_free(d.header.items);
    pdwg_free(d.block.items);
    pdwg_free(d.whole.items);
    return status;
}

static pdwg_status decode_text(const char *text, const pdwg_vtu_array *array, pdwg_numbers *values)
{
    pdwg_scanner in = {text, text, text + array->length, .lines_before = array->line - 1};
    while (pdwg_scan_more(&in)) {
        double value;
        PDWG_TRY(pdwg_scan_progress(&in, values->count));
        PDWG_TRY(pdwg_scan_real(&in, "a number", &value));
        PDWG_TRY(PDWG_APPEND(*values, value));
    }
    return PDWG_OK;
}

pdwg_status pdwg_vtu_decode(pdwg_vtu_store *store, const pdwg_vtu_array *array, const char *name,
                            pdwg_numbers *values)
{
    values->count = 0;
    if (array->format != PDWG_VTU_APPENDED) {
        if (!array->length)
            return PDWG_OK;
        const char *text = store->text.items + array->offset;
        if (!pdwg_scan_more(&(pdwg_scanner){text, text, .end = text + array->length}))
            return PDWG_OK;
        if (array->format == PDWG_VTU_ASCII)
            return decode_text(text, array, values);
    }
    pdwg_status status = decode_binary(store, array, values);
    if (status != PDWG_OK)
        pdwg_set_message("line %" PRId64 ": array `%s`: %s", array->line, name,
                         pdwg_error_message());
    return status;
}
