/* Which of a VTK file's cell arrays hold the tags. */
#include "io/vtk/vtk_grid.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Best first. Case and punctuation do not count. */
static const char *const usual_names[2][16] = {
    {"region", "regions", "gmshphysical", "cellentityids", "materialid", "materialids", "material",
     "matid", "attribute", "celltags", "meditref", "subdomains", "tag", "tags"},
    {"boundary", "boundaryid", "boundaryids", "facettags"},
};

static int merit_of(pdwg_word name, const char *const *names)
{
    char letters[32];
    pdwg_word bare = {letters, 0};
    for (int64_t i = 0; i < name.length && bare.length < (int64_t)sizeof letters; i++)
        if (!strchr(" _-:", name.text[i]))
            letters[bare.length++] = name.text[i];
    for (int i = 0; names[i]; i++)
        if (pdwg_word_is(bare, names[i]))
            return PDWG_COUNT(*usual_names) - i;
    return 0;
}

static void remember(pdwg_vtk_tag_choice *choice, pdwg_word name, int64_t components)
{
    size_t length = strlen(choice->seen);
    (void)snprintf(choice->seen + length, sizeof choice->seen - length, "%s%s%s",
                   length ? ", " : "", pdwg_quote(name).text,
                   components == 1 ? "" : " (not scalar)");
}

pdwg_vtk_role pdwg_vtk_offer_tags(pdwg_vtk_tag_choice *choice, pdwg_word name, int64_t components)
{
    remember(choice, name, components);
    const char *wanted = choice->wanted;
    bool is_wanted = wanted && name.length == (int64_t)strlen(wanted) &&
                     memcmp(name.text, wanted, strlen(wanted)) == 0;
    for (int i = 0; i < (wanted ? 1 : 2) && components == 1; i++) {
        int merit = wanted ? is_wanted : merit_of(name, usual_names[i]);
        if (merit > choice->merit[i]) {
            choice->merit[i] = merit;
            return i ? PDWG_VTK_BOUNDARY_TAGS : PDWG_VTK_TAGS;
        }
    }
    return PDWG_VTK_UNWANTED;
}

pdwg_status pdwg_vtk_check_choice(const pdwg_vtk_tag_choice *choice)
{
    if (!choice->wanted || choice->merit[0])
        return PDWG_OK;
    return PDWG_FAIL(PDWG_ERROR_ARGUMENT,
                     "there is no scalar cell array `%s` to take the tags from; the file has %s",
                     choice->wanted, *choice->seen ? choice->seen : "no numeric cell arrays");
}

static pdwg_status check_whole(pdwg_numbers *tags, int64_t first_cell, const char *wanted)
{
    for (int64_t c = 0; c < tags->count; c++) {
        double tag = tags->items[c];
        if (tag == floor(tag) && tag >= INT32_MIN && tag <= INT32_MAX)
            continue;
        if (wanted)
            return PDWG_FAIL(PDWG_ERROR_FORMAT,
                             "array `%s` holds %.17g for cell %" PRId64
                             ", but a tag is a 32-bit whole number",
                             wanted, tag, first_cell + c);
        tags->count = 0;
        return pdwg_warn("a cell array with a usual name for tags is ignored: it holds %.17g for "
                         "cell %" PRId64 ", but a tag is a 32-bit whole number",
                         tag, first_cell + c);
    }
    return PDWG_OK;
}

pdwg_status pdwg_vtk_check_tags(pdwg_vtk_grid *grid, int64_t first_cell, const char *wanted)
{
    for (int role = PDWG_VTK_TAGS; role <= PDWG_VTK_BOUNDARY_TAGS; role++) {
        pdwg_numbers *tags = &grid->arrays[role];
        if (tags->count && tags->count != grid->cell_count)
            return PDWG_FAIL(PDWG_ERROR_FORMAT, "there are %" PRId64 " tags for %" PRId64 " cells",
                             tags->count, grid->cell_count);
        PDWG_TRY(check_whole(tags, first_cell, wanted));
    }
    return PDWG_OK;
}
