/* What files say beyond straight cells: periodic sides, curved cells, warp and overlapping groups.
 */
#include "io/files.h"
#include "support/refinement.h"

#define PERFORATED DATA "perforated_22.msh" /* the unit square less a disc of radius 0.2 */

static pdwg_mesh *read_file(const char *name, unsigned flags)
{
    pdwg_mesh *mesh;
    ASSERT_OK(pdwg_mesh_read_with(name, NULL, flags, &mesh));
    return mesh;
}

START_TEST(each_flag_takes_the_place_of_a_warning)
{
    pdwg_mesh *mesh = read_file(PERFORATED, (unsigned)_i), *fine;
    bool periodic = _i & PDWG_READ_PERIODIC, curved = _i & PDWG_READ_CURVED;
    ck_assert(warned_of("$Periodic") != periodic && warned_of("corners") != curved);
    ck_assert_int_eq(warning_count(), !periodic + !curved);
    ASSERT_OK(pdwg_mesh_refine(mesh, &fine));
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(fine); f++)
        ck_assert((face_of(fine, f).twin >= 0) == (periodic && face_of(fine, f).boundary == 2));
    int sides = curved ? 16 : 8;
    ck_assert_double_eq_tol(pdwg_mesh_measure(fine), 1 - 0.02 * sides * sin(2 * M_PI / sides),
                            1e-8);
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(fine);
}

START_TEST(what_a_file_lacks_is_named)
{
    static content file;
    pdwg_mesh *mesh;
    ASSERT_FAILS(pdwg_mesh_read_with(DATA "tagged_41.msh", NULL, PDWG_READ_PERIODIC, &mesh),
                 PDWG_ERROR_FORMAT, "no $Periodic section");
    ASSERT_FAILS(pdwg_mesh_read_with(DATA "notched.off", NULL, PDWG_READ_CURVED, &mesh),
                 PDWG_ERROR_FORMAT, "no higher-order cells");
    ASSERT_FAILS(pdwg_mesh_read_with(PERFORATED, NULL, 4, &mesh), PDWG_ERROR_ARGUMENT, "`flags`");
    load(PERFORATED, &file);
    for (size_t size = (size_t)(strstr(file.bytes, "$Periodic") - file.bytes);
         size < file.size - 20; size += 7) {
        ck_assert_int_eq(pdwg_mesh_read_with(save("cut", file.bytes, size).text, NULL, 3, &mesh),
                         PDWG_ERROR_FORMAT);
        ck_assert_ptr_null(mesh);
    }
}

/* Tells the top and bottom of the warped cells from their rim. */
static int side_of(pdwg_face_info face)
{
    return face.normal[2] > 0.85 ? 1 : face.normal[2] < -0.85 ? 2 : 3;
}

START_TEST(thin_warped_hexahedra_have_their_trilinear_volume)
{
    static const char *const names[] = {DATA "warped_hex_volume.msh",
                                        DATA "warped_hex_refused.msh"};
    static const double volumes[] = {0.044, 0.538};
    pdwg_mesh *coarse = read_file(names[_i], 0), *mesh;
    ck_assert_double_eq_tol(pdwg_mesh_measure(coarse), volumes[_i], 1e-15);
    ck_assert_int_eq(cell_of(coarse, 0).vertex_count, 8);
    int tags[64];
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(coarse); f++)
        tags[f] = side_of(face_of(coarse, f));
    ASSERT_OK(pdwg_mesh_set_boundaries(coarse, tags));
    ASSERT_OK(pdwg_mesh_refine(coarse, &mesh));
    pdwg_mesh_destroy(coarse);
    ck_assert_double_eq_tol(pdwg_mesh_measure(mesh), volumes[_i], 1e-15);
    ck_assert_int_eq(warning_count(), 0);

    ASSERT_OK(pdwg_mesh_write(mesh, scratch("copy.vtu").text));
    pdwg_mesh *copy = read_file(scratch("copy.vtu").text, 0);
    ck_assert_int_eq(pdwg_mesh_face_count(copy), pdwg_mesh_face_count(mesh));
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        pdwg_face_info face = face_of(mesh, f), same = face_of(copy, f);
        ck_assert_int_eq(face.boundary, face.cells[1] < 0 ? side_of(face) : 0);
        ck_assert(face.boundary == same.boundary && fabs(face.measure - same.measure) < 1e-15);
    }
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(copy);
}

START_TEST(a_tag_covers_all_four_triangles_of_a_face)
{
    static content file;
    pdwg_mesh *mesh;
    load(DATA "warped_hex_volume.msh", &file);
    ASSERT_OK(
        read_edited(file.bytes, "$Elements\n1\n", "$Elements\n2\n9 3 2 6 1 5 6 7 8\n", &mesh));
    int tagged = 0;
    for (pdwg_index f = 0; f < pdwg_mesh_face_count(mesh); f++) {
        tagged += face_of(mesh, f).boundary == 6;
        ck_assert((face_of(mesh, f).boundary == 6) == (face_of(mesh, f).normal[2] > 0.9));
    }
    ck_assert(tagged == 4 && warning_count() == 0);
    pdwg_mesh_destroy(mesh);
}

START_TEST(a_hidden_group_is_reported)
{
    pdwg_mesh_destroy(read_file(DATA "two_groups_22.msh", 0));
    ck_assert(warned_of("groups overlap, so tag"));
}

START_TEST(control_volumes_are_cells)
{
    pdwg_mesh *mesh = read_file(DATA "control_volumes.typ2", 0);
    ck_assert(pdwg_mesh_cell_count(mesh) == 1 && pdwg_mesh_measure(mesh) == 2);
    pdwg_mesh_destroy(mesh);
}

START_TEST(xdmf_is_recognised_behind_its_entities)
{
    pdwg_mesh *mesh;
    ASSERT_FAILS(
        read_text("<?xml version='1.0'?><!DOCTYPE Xdmf [<!ENTITY data 'a.h5'>]><Xdmf/>", &mesh),
        PDWG_ERROR_FORMAT, "an XDMF file");
}

START_TEST(mfem_attributes_become_tags)
{
    static const fault faults[] = {
        {"mesh v1.0", "NURBS mesh v1.0", PDWG_ERROR_UNSUPPORTED, "PrintVTK"},
        {"5\n2\n", "5\nnodes\n", PDWG_ERROR_UNSUPPORTED, "`nodes`"},
        {"0 1 4", "0 1 5", PDWG_ERROR_FORMAT, "the number of vertices"},
        {"8 2 ", "8 9 ", PDWG_ERROR_FORMAT, "a geometry type"},
        {"1 0.5\n", "1 0.5\n2 2\n", PDWG_ERROR_FORMAT, "the end"},
        {"1 0.5\n", "1", PDWG_ERROR_FORMAT, "a coordinate"}};
    static content file;
    pdwg_mesh *mesh = read_file(DATA "tagged.mesh", 0);
    ck_assert(region_of(mesh, 0) == 7 && region_of(mesh, 1) == 8 && tagged_boundary(mesh, 5) == 1);
    assert_unit_box(mesh, 2, 2);
    load(DATA "tagged.mesh", &file);
    for (int i = 0; i < COUNT(faults); i++)
        assert_refused(file.bytes, faults[i]);
}

START_TEST(names_survive_refinement_and_a_round_trip)
{
    static const char odd[] = " <in> & \"out\"\t]]> r\xc3\xa9gion:1 ";
    pdwg_mesh *mesh = refinable_box(2 + _i, 1, PDWG_BOX_CUBES, false), *fine;
    ASSERT_OK(pdwg_mesh_set_boundary_name(mesh, 1, "first"));
    const char *first = pdwg_mesh_boundary_name(mesh, 1);
    ASSERT_OK(pdwg_mesh_set_boundary_name(mesh, 1, odd));
    ck_assert_str_eq(first, "first");
    ASSERT_OK(pdwg_mesh_set_boundary_name(mesh, 2, "wall"));
    ASSERT_OK(pdwg_mesh_set_boundary_name(mesh, 3, "wall"));
    ASSERT_OK(pdwg_mesh_set_region_name(mesh, 0, "steel"));
    ASSERT_FAILS(pdwg_mesh_set_region_name(mesh, 0, ""), PDWG_ERROR_ARGUMENT, "empty");
    ASSERT_OK(pdwg_mesh_refine(mesh, &fine));
    pdwg_mesh_destroy(mesh);
    ASSERT_OK(pdwg_mesh_write(fine, scratch("named.vtu").text));
    mesh = read_file(scratch("named.vtu").text, 0);
    ck_assert_str_eq(pdwg_mesh_boundary_name(mesh, 1), odd);
    ck_assert_str_eq(pdwg_mesh_boundary_name(mesh, 2), "wall");
    ck_assert_str_eq(pdwg_mesh_boundary_name(mesh, 3), "wall");
    ck_assert_str_eq(pdwg_mesh_region_name(mesh, 0), "steel");
    ck_assert_ptr_null(pdwg_mesh_boundary_name(mesh, 4));
    pdwg_mesh_destroy(mesh);
    pdwg_mesh_destroy(fine);
}

void add_tests(TCase *tests)
{
    use_scratch(tests);
    tcase_add_loop_test(tests, each_flag_takes_the_place_of_a_warning, 0, 4);
    tcase_add_test(tests, what_a_file_lacks_is_named);
    tcase_add_loop_test(tests, thin_warped_hexahedra_have_their_trilinear_volume, 0, 2);
    tcase_add_test(tests, a_tag_covers_all_four_triangles_of_a_face);
    tcase_add_test(tests, a_hidden_group_is_reported);
    tcase_add_test(tests, control_volumes_are_cells);
    tcase_add_test(tests, xdmf_is_recognised_behind_its_entities);
    tcase_add_test(tests, mfem_attributes_become_tags);
    tcase_add_loop_test(tests, names_survive_refinement_and_a_round_trip, 0, 2);
}
