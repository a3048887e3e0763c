#include "io/vtk/vtk_array.h"

bool pdwg_vtk_find_type(pdwg_word name, pdwg_number_type *type)
{
    static const struct {
        pdwg_number_type type;
        const char *names[3];
    } types[] = {
        {{PDWG_SIGNED, 1}, {"Int8", "char", "signed_char"}},
        {{PDWG_SIGNED, 2}, {"Int16", "short"}},
        {{PDWG_SIGNED, 4}, {"Int32", "int", "vtkIdType"}},
        {{PDWG_SIGNED, 8}, {"Int64", "long", "long_long"}},
        {{PDWG_UNSIGNED, 1}, {"UInt8", "unsigned_char"}},
        {{PDWG_UNSIGNED, 2}, {"UInt16", "unsigned_short"}},
        {{PDWG_UNSIGNED, 4}, {"UInt32", "unsigned_int"}},
        {{PDWG_UNSIGNED, 8}, {"UInt64", "unsigned_long", "unsigned_long_long"}},
        {{PDWG_FLOATING, 4}, {"Float32", "float"}},
        {{PDWG_FLOATING, 8}, {"Float64", "double"}},
    };
    const char prefix[] = "vtktype";
    if (pdwg_word_starts(name, prefix))
        name = (pdwg_word){name.text + sizeof prefix - 1, name.length - (int)sizeof prefix + 1};
    for (int i = 0; i < PDWG_COUNT(types); i++)
        for (int j = 0; j < 3 && types[i].names[j]; j++)
            if (pdwg_word_is(name, types[i].names[j])) {
                *type = types[i].type;
                return true;
            }
    return false;
}

static pdwg_status read_numbers(pdwg_scanner *in, pdwg_number_type type, int64_t count,
                                pdwg_numbers *values)
{
    PDWG_TRY(pdwg_scan_check_count(in, "values", in->binary ? type.size : 1, count));
    values->count = 0;
    PDWG_TRY(PDWG_MAKE_ROOM(*values, count));
    for (; values->count < count; values->count++) {
        double *value = &values->items[values->count];
        PDWG_TRY(pdwg_scan_progress(in, values->count));
        if (in->binary) {
            *value = pdwg_decode_number(in->at, type, true);
            in->at += type.size;
        } else {
            PDWG_TRY(pdwg_scan_real(in, "a number", value));
        }
    }
    return PDWG_OK;
}

static pdwg_status skip_values(pdwg_scanner *in, int64_t count, int64_t bytes)
{
    const char *skipped;
    if (in->binary)
        return pdwg_scan_bytes(in, "more of the array", bytes, &skipped);
    for (int64_t i = 0; i < count; i++)
        if (!pdwg_scan_word(in).length)
            return PDWG_SCAN_EXPECTED(in, "more of the array");
    return PDWG_OK;
}

/* Text has one a line. In binary, the top two bits of each length tell how many bytes it takes. */
static pdwg_status skip_strings(pdwg_scanner *in, int64_t count, bool binary)
{
    for (int64_t i = 0; i < count; i++) {
        if (in->at == in->end)
            return PDWG_SCAN_EXPECTED(in, "a string");
        if (!binary) {
            pdwg_scan_line(in);
            continue;
        }
        const char *bytes;
        int size = 8 >> ((unsigned char)*in->at >> 6);
        PDWG_TRY(pdwg_scan_bytes(in, "a string", size, &bytes));
        uint64_t length = pdwg_decode_bits(bytes, size, true) & UINT64_MAX >> (66 - 8 * size);
        PDWG_TRY(pdwg_scan_bytes(in, "a string", (int64_t)length, &bytes));
    }
    return PDWG_OK;
}

/* It ends at an empty line, but a component's name may be empty too. */
static void skip_metadata(pdwg_scanner *in, int64_t components)
{
    if (!pdwg_scan_accept(in, "METADATA"))
        return;
    pdwg_scan_line(in);
    for (pdwg_word line; (line = pdwg_scan_line(in)).length;)
        if (pdwg_word_is(line, "COMPONENT_NAMES"))
            for (int64_t i = 0; i < components && in->at < in->end; i++)
                pdwg_scan_line(in);
}

static pdwg_status read_values(pdwg_scanner *in, pdwg_word name, int64_t count,
                               pdwg_numbers *values)
{
    pdwg_number_type type;
    if (pdwg_vtk_find_type(name, &type))
        return values ? read_numbers(in, type, count, values)
                      : skip_values(in, count, count * type.size);
    if (!values && pdwg_word_is(name, "bit"))
        return skip_values(in, count, (count + 7) / 8);
    if (!values && (pdwg_word_is(name, "string") || pdwg_word_is(name, "utf8_string")))
        return skip_strings(in, count, in->binary);
    if (!values && pdwg_word_is(name, "variant"))
        return skip_strings(in, count, false);
    in->at = name.text; /* only a type from the file can be unknown */
    return PDWG_SCAN_EXPECTED(in, "a numeric type, such as double or int");
}

pdwg_status pdwg_vtk_read_array(pdwg_scanner *in, pdwg_word type, int64_t tuples,
                                int64_t components, pdwg_numbers *values)
{
    /* Bits are the smallest values. */
    if (components && tuples / 8 > (in->end - in->at) / components)
        return pdwg_scan_check_count(in, "tuples", components, tuples);
    pdwg_number_type unused;
    if (in->binary || !pdwg_vtk_find_type(type, &unused))
        pdwg_scan_line(in);
    PDWG_TRY(read_values(in, type, tuples * components, values));
    skip_metadata(in, components);
    return PDWG_OK;
}
