/* Writing and replacing files. read_back.py checks their content with VTK and meshio. */
#include "io/files.h"
#include "support/meshes.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

static pdwg_mesh *copy_through_file(const pdwg_mesh *mesh)
{
    pdwg_mesh *copy;
    ASSERT_OK(pdwg_mesh_write(mesh, scratch("copy.vtu").text));
    ASSERT_OK(pdwg_mesh_read(scratch("copy.vtu").text, NULL, &copy));
    return copy;
}

START_TEST(every_family_comes_back_with_its_tags)
{
    static int tags[8192];
    for (int i = 0; i < COUNT(tags); i++)
        tags[i] = i % 5 - 2;
    pdwg_mesh *mesh = family_mesh(_i, 3, 1);
    ck_assert_int_le(pdwg_mesh_face_count(mesh), COUNT(tags));
    ASSERT_OK(pdwg_mesh_set_regions(mesh, tags));
    ASSERT_OK(pdwg_mesh_set_boundaries(mesh, tags));
    pdwg_mesh *copy = copy_through_file(mesh);
    ck_assert_int_eq(pdwg_mesh_face_count(copy), pdwg_mesh_face_count(mesh));
    for (pdwg_index c = 0; c < pdwg_mesh_cell_count(mesh); c++) {
        pdwg_cell_info before = {.size = sizeof before}, after = before;
        ASSERT_OK(pdwg_mesh_get_cell(mesh, c, &before));
        ASSERT_OK(pdwg_mesh_get_cell(copy, c, &after));
        ck_assert_int_eq(after.region, before.region);
        ck_assert_double_eq_tol(after.measure, before.measure, 1e-15);
    }
    for (int tag = -2; tag <= 2; tag++)
        ck_assert_double_eq_tol(tagged_boundary(copy, tag), tagged_boundary(mesh, tag), 1e-13);
    ck_assert_int_eq(warning_count(), 0);
    assert_unit_box(copy, family_dimension(_i), pdwg_mesh_cell_count(mesh));
    pdwg_mesh_destroy(mesh);
}

START_TEST(names_stay_text)
{
    static const char *const names[][2] = {
        {"\"/><Piece a='&amp;\t]]>", "\"/><Piece a='&amp;\t]]>"},
        {"\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80", "\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80"},
        {"Latin-1 \xe9t\xe9", "Latin-1 \xc3\xa9t\xc3\xa9"},
        {"a\1b\xef\xbf\xbf", "a b\xc3\xaf\xc2\xbf\xc2\xbf"}};
    content file;
    load(DATA "tagged_41.msh", &file);
    for (int i = 0; i < COUNT(names); i++) {
        pdwg_mesh *mesh;
        ASSERT_OK(read_edited(file.bytes, "steel", names[i][0], &mesh));
        pdwg_mesh *copy = copy_through_file(mesh);
        ck_assert_str_eq(pdwg_mesh_region_name(copy, 7), names[i][1]);
        ck_assert_str_eq(pdwg_mesh_boundary_name(copy, 5), "inlet <&> wall");
        pdwg_mesh_destroy(mesh);
        pdwg_mesh_destroy(copy);
    }
}

/* Writes a mesh, or a function on it. */
static pdwg_status write_sample(bool function, const char *file)
{
    pdwg_monitor monitor;
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_function *u;
    pdwg_monitor_get(&monitor, NULL);
    pdwg_monitor_set(NULL, NULL);
    ASSERT_OK(pdwg_mesh_read(DATA "solids_22.msh", NULL, &mesh));
    ASSERT_OK(pdwg_space_create(mesh, 2, &space));
    ASSERT_OK(pdwg_function_create(space, &u));
    pdwg_monitor_set(monitor, NULL);
    pdwg_status status =
        function ? pdwg_function_write(u, NULL, file) : pdwg_mesh_write(mesh, file);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
    pdwg_mesh_destroy(mesh);
    return status;
}

static void assert_old(const char *name)
{
    content file;
    load(name, &file);
    ck_assert_str_eq(file.bytes, "old");
}

START_TEST(a_full_disk_leaves_the_old_file)
{
    path old = save("u.vtu", "old", 3);
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, limit.rlim_max});
    pdwg_status status = write_sample(_i, old.text);
    setrlimit(RLIMIT_FSIZE, &limit);
    ASSERT_FAILS(status, PDWG_ERROR_FILE, "u.vtu: File too large");
    assert_old(old.text);
}

static int cancel(void *context, const pdwg_event *event)
{
    (void)context;
    return event->kind == PDWG_EVENT_PROGRESS;
}

START_TEST(cancelling_leaves_the_old_file)
{
    path old = save("u.vtu", "old", 3);
    pdwg_monitor_set(cancel, NULL);
    ASSERT_FAILS(write_sample(_i, old.text), PDWG_ERROR_CANCELLED, "writing");
    assert_old(old.text);
}

static struct stat facts_of(const char *name)
{
    struct stat facts;
    ck_assert_int_eq(lstat(scratch(name).text, &facts), 0);
    return facts;
}

START_TEST(permissions_follow_the_umask_or_the_old_file)
{
    mode_t mask = umask(027);
    ASSERT_OK(write_sample(false, scratch("u.vtu").text));
    ck_assert_int_eq(facts_of("u.vtu").st_mode & 0777, 0640);
    chmod(scratch("u.vtu").text, 0664);
    ASSERT_OK(write_sample(true, scratch("u.vtu").text));
    ck_assert_int_eq(facts_of("u.vtu").st_mode & 0777, 0664);
    umask(mask);
}

START_TEST(a_link_is_written_through)
{
    ck_assert_int_eq(symlink("u.vtu", scratch("link").text), 0);
    for (int again = 0; again < 2; again++) {
        ASSERT_OK(write_sample(again, scratch("link").text));
        ck_assert(S_ISLNK(facts_of("link").st_mode) && facts_of("u.vtu").st_size > 1000);
    }
    ck_assert_int_eq(symlink("loop", scratch("loop").text), 0);
    ASSERT_FAILS(write_sample(false, scratch("loop").text), PDWG_ERROR_FILE, "symbolic links");
}

START_TEST(bad_paths_are_named)
{
    char endless[5000] = "";
    memset(endless, 'a', sizeof endless - 1);
    ASSERT_FAILS(write_sample(_i, scratch("absent/u.vtu").text), PDWG_ERROR_FILE, "absent/u.vtu");
    ASSERT_FAILS(write_sample(_i, scratch("").text), PDWG_ERROR_FILE, "directory");
    ASSERT_FAILS(write_sample(_i, endless), PDWG_ERROR_FILE, "too long");
    ASSERT_FAILS(write_sample(_i, ""), PDWG_ERROR_ARGUMENT, "empty");
    ASSERT_FAILS(write_sample(_i, NULL), PDWG_ERROR_ARGUMENT, "`path`");
    ASSERT_FAILS(_i ? pdwg_function_write(NULL, NULL, "u.vtu") : pdwg_mesh_write(NULL, "u.vtu"),
                 PDWG_ERROR_ARGUMENT, "is NULL");
}

/* 1 left of x = 1/2, and *context right of it. A negative context fails. */
static int by_side(void *context, const pdwg_points *points, double *values)
{
    const double *right = context;
    for (size_t i = 0; i < (size_t)points->count; i++)
        values[i] = points->x[i * points->dimension] < 0.5 ? 1 : *right;
    return *right < 0;
}

static pdwg_status write_sides(const pdwg_function *u, const char *name, double right)
{
    return pdwg_function_write_with(u, NULL, name, by_side, &right, scratch("sides.vtu").text);
}

START_TEST(a_field_of_the_caller_is_written_on_the_subdivisions)
{
    pdwg_mesh *mesh;
    pdwg_space *space;
    pdwg_function *u;
    ASSERT_OK(pdwg_mesh_create_box(2, (double[]){0, 1, 0, 1}, (pdwg_index[]){1, 1},
                                   PDWG_BOX_SIMPLICES, &mesh));
    ASSERT_OK(pdwg_space_create(mesh, 2, &space));
    ASSERT_OK(pdwg_function_create(space, &u));
    pdwg_mesh_destroy(mesh);
    ASSERT_OK(write_sides(u, "side", 7));
    ASSERT_FAILS(write_sides(u, "side", -1), PDWG_ERROR_CALLBACK, "'side' failed");
    ASSERT_FAILS(write_sides(u, "side", NAN), PDWG_ERROR_DATA, "not finite");
    ASSERT_FAILS(write_sides(u, "a\"b", 7), PDWG_ERROR_ARGUMENT, "letters");
    ASSERT_FAILS(write_sides(u, "region", 7), PDWG_ERROR_ARGUMENT, "already has");
    ASSERT_OK(pdwg_mesh_read(scratch("sides.vtu").text, "side", &mesh));
    ck_assert_int_eq(pdwg_mesh_cell_count(mesh), 8);
    for (pdwg_index c = 0; c < 8; c++) {
        pdwg_cell_info cell = {.size = sizeof cell};
        ASSERT_OK(pdwg_mesh_get_cell(mesh, c, &cell));
        ck_assert_int_eq(cell.region, cell.centroid[0] < 0.5 ? 1 : 7);
    }
    pdwg_mesh_destroy(mesh);
    pdwg_function_destroy(u);
    pdwg_space_destroy(space);
}

void add_tests(TCase *tests)
{
    use_scratch(tests);
    tcase_add_loop_test(tests, every_family_comes_back_with_its_tags, 0, MESH_FAMILY_COUNT);
    tcase_add_test(tests, names_stay_text);
    tcase_add_test(tests, a_field_of_the_caller_is_written_on_the_subdivisions);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_file, 0, 2);
    tcase_add_loop_test(tests, cancelling_leaves_the_old_file, 0, 2);
    tcase_add_test(tests, permissions_follow_the_umask_or_the_old_file);
    tcase_add_test(tests, a_link_is_written_through);
    tcase_add_loop_test(tests, bad_paths_are_named, 0, 2);
}
