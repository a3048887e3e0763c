#include "options/flags.h"

#include "runtime/console.h"

#include <string.h>

enum {
    SOLVE = 1U << COMMAND_SOLVE,
    CONVERGE = 1U << COMMAND_CONVERGE,
    SOLVING = SOLVE | CONVERGE,
    ALL = SOLVING | 1U << COMMAND_MESH
};

#define STORE(kind, member, least, most) kind, offsetof(command_options, member), least, most
#define SWITCH(member) STORE(FLAG_SWITCH, member, 0, 0)
#define TEXT(member) STORE(FLAG_TEXT, member, 0, 0)
#define TERM(term) STORE(FLAG_TERM, terms, term, 0)
#define REPEATED(member) STORE(FLAG_REPEATED, member, 0, 0)
#define CONDITION(kind) REPEATED(conditions[kind])
#define INTEGER(member, least, most) STORE(FLAG_INTEGER, member, least, most)
#define REAL(member) STORE(FLAG_REAL, member, 0, 0)
#define CHOICE(member) STORE(FLAG_CHOICE, member, 0, 0)
#define CHOICES(member) STORE(FLAG_CHOICES, member, 0, 0)
#define HEADING(title) "", "", title, 0, STORE(FLAG_SWITCH, command, 0, 0)

const flag_spec flags[] = {
    {HEADING("The mesh")},
    {"--mesh", "FILE", "a Gmsh, VTU, legacy VTK, MFEM, OFF or typ2 file", ALL, TEXT(mesh)},
    {"--tag-array", "NAME", "the cell array of a VTK file that holds the tags", ALL,
     TEXT(tag_array)},
    {"--box", "x0,x1[,y0,y1[,z0,z1]]", "a grid, in place of a file", ALL, TEXT(box)},
    {"--cells", "NX[,NY[,NZ]]", "the grid's divisions (8 a side; 64 in 1D)", ALL, TEXT(cells)},
    {"--shape", "simplex|cube", "the grid's cells (simplex)", ALL, CHOICE(shape)},
    {"--refine", "N", "uniform refinements to begin with (0)", ALL, INTEGER(refine, 0, MAX_LEVELS)},
    {"--levels", "N", "the number of meshes for converge (4)", CONVERGE,
     INTEGER(levels, 1, MAX_LEVELS)},
    {"--periodic", "AXES", "join opposite sides: x,y or TAG:TAG or file", ALL, TEXT(periodic)},
    {"--level-set", "EXPR", "the true boundary is where it is 0; repeatable", ALL,
     REPEATED(level_sets)},
    {"--curved", "", "or is that of the file's curved cells", ALL, SWITCH(curved)},

    {HEADING("The equation")},
    {"--equation", "linear|monge-ampere|hjb|pucci|transport|general", "the equation (linear)",
     SOLVING, CHOICE(equation)},
    {"--a", "LIST", "upper triangle by rows, or a multiple of I (1)", SOLVING, TERM(PDWG_TERM_A)},
    {"--b", "LIST", "one entry for each axis (0)", SOLVING, TERM(PDWG_TERM_B)},
    {"--c", "EXPR", "the factor of u (0)", SOLVING, TERM(PDWG_TERM_C)},
    {"--f", "EXPR", "the right-hand side (0)", SOLVING, TERM(PDWG_TERM_F)},
    {"--F", "EXPR", "general: the left side, in u, ux, uxx, uxy, ...", SOLVING, TEXT(general)},
    {"--ellipticity", "LOW,HIGH", "pucci: the bounds on a's eigenvalues (1,3)", SOLVING,
     TEXT(ellipticity)},
    {"--minimum", "", "hjb and pucci: a minimum, not a maximum", SOLVING, SWITCH(minimum)},
    {"--target", "SHAPE", "transport: box:X0,X1,Y0,Y1 or ellipse:CX,CY,RX,RY", SOLVING,
     TEXT(target)},
    {"--target-density", "EXPR", "transport: the density there (1)", SOLVING, TEXT(target_density)},
    {"--guess", "EXPR", "the first iterate of Newton's method (0)", SOLVING, TEXT(guess)},
    {"--set", "NAME=VALUE", "a constant for the expressions; repeatable", ALL, REPEATED(constants)},

    {HEADING("The boundary; TAGS is all, or tags or names with commas between")},
    {"--g", "EXPR", "Dirichlet values (--exact if given, else 0)", SOLVING, TEXT(g)},
    {"--neumann", "TAGS:EXPR", "the outward normal derivative", SOLVING,
     CONDITION(CONDITION_NEUMANN)},
    {"--oblique", "TAGS:LIST", "beta.grad u + sigma u = g; LIST is beta,sigma,g", SOLVING,
     CONDITION(CONDITION_OBLIQUE)},
    {"--condition", "TAGS:EXPR", "EXPR = 0, in u, ux, uy and uz", SOLVING,
     CONDITION(CONDITION_NONLINEAR)},
    {"--open", "TAGS", "no condition", SOLVING, CONDITION(CONDITION_OPEN)},
    {"--dirichlet", "TAGS", "u = g, as an exception to another flag's all", SOLVING,
     CONDITION(CONDITION_DIRICHLET)},

    {HEADING("Time and densities")},
    {"--time", "T", "solve u_t = left side - f from t = 0 to T", SOLVING, TEXT(time)},
    {"--steps", "N", "in N equal steps (100)", SOLVING, INTEGER(steps, 1, 100000000)},
    {"--initial", "EXPR", "u at t = 0 (--exact if given, else 0)", SOLVING, TEXT(initial)},
    {"--scheme", "bdf2|euler", "of order 2 or 1 (bdf2)", SOLVING, CHOICE(scheme)},
    {"--density", "", "solve the adjoint equation, with the source --f", SOLVING, SWITCH(density)},
    {"--source", "EXPR", "its source after a nonlinear solve", SOLVING, TEXT(source)},

    {HEADING("The element")},
    {"--degree", "K", "of the polynomials (2)", SOLVING,
     INTEGER(degree, PDWG_MIN_DEGREE, PDWG_MAX_DEGREE)},
    {"--multiplier-degree", "R", "K-1 or K-2 (K-1)", SOLVING,
     INTEGER(multiplier_degree, PDWG_MIN_DEGREE - 2, PDWG_MAX_DEGREE - 1)},
    {"--continuity", "c0|discontinuous", "of u0 (c0 on simplices)", SOLVING, CHOICE(continuity)},
    {"--gradient", "full|normal", "on faces; normal is faster (full)", SOLVING, CHOICE(gradient)},
    {"--stabiliser", "integral|nodal", "nodal is that of the paper's tables (integral)", SOLVING,
     CHOICE(stabiliser)},
    {"--quadrature", "D", "integrate data and errors exactly to degree D", SOLVING,
     INTEGER(quadrature, 2 * PDWG_MIN_DEGREE - 2, PDWG_MAX_QUADRATURE)},

    {HEADING("The solve")},
    {"--adapt", "TOL", "solve: refine until the estimate is below TOL", SOLVE, REAL(adapt)},
    {"--max-cells", "N", "or until there are N cells (100000)", SOLVE,
     INTEGER(max_cells, 1, PDWG_MAX_CELLS)},
    {"--max-steps", "N", "the most steps of Newton's method on a mesh (50)", SOLVING,
     INTEGER(max_steps, 1, 1000000)},
    {"--backend", "mumps|lapack", "sparse or dense linear solver (mumps)", SOLVING,
     CHOICE(backend)},
    {"--form", "automatic|cholesky|saddle-point|multigrid", "the linear solve (automatic)", SOLVING,
     CHOICE(form)},
    {"--tolerance", "T", "of the linear solve (1e-11)", SOLVING, REAL(tolerance)},
    {"--disable", "layers|corners|check", "turn off a list of safeguards, or all", SOLVING,
     CHOICES(disabled)},
    {"--threads", "N", "the threads to use (1)", SOLVING, INTEGER(threads, 1, PDWG_MAX_THREADS)},

    {HEADING("Results")},
    {"--probe", "X,Y[,Z]", "print u there; repeatable", SOLVING, REPEATED(probes)},
    {"--exact", "EXPR", "the solution, for the L2 error", SOLVING, TEXT(exact[PDWG_NORM_L2])},
    {"--exact-gradient", "LIST", "its gradient, for the H1 error", SOLVING,
     TEXT(exact[PDWG_NORM_H1])},
    {"--exact-hessian", "LIST", "its Hessian's upper triangle, for the H2 error", SOLVING,
     TEXT(exact[PDWG_NORM_H2])},
    {"--output", "FILE", ".png, .csv, or for ParaView .vtu or a series .pvd", ALL, TEXT(output)},
    {"--plot", "u|control|mesh", "what a .png shows (u)", SOLVING, CHOICE(plot)},
    {"--slice", "AXIS=VALUE", "the plane of a .png in 3D (the middle of z)", ALL, TEXT(slice)},
    {"--json", "", "print one JSON object in place of the report", ALL, SWITCH(json)},
    {"--progress", "", "print progress even without a terminal", ALL, SWITCH(progress)},
    {0},
};

const flag_spec *flag_find(const char *argument)
{
    size_t length = strcspn(argument, "=");
    for (const flag_spec *flag = flags; flag->name; flag++)
        if (flag->commands && strlen(flag->name) == length &&
            strncmp(flag->name, argument, length) == 0)
            return flag;
    return NULL;
}

static void print_flag(const flag_spec *flag)
{
    if (!flag->commands) {
        console_print("\n%s:\n", flag->help);
        return;
    }
    const int column = 30;
    int used = (int)(strlen(flag->name) + strlen(flag->value)) + 3;
    console_print("  %s %s", flag->name, flag->value);
    if (used + 2 > column) {
        console_print("\n");
        used = 0;
    }
    console_print("%*s%s\n", column - used, "", flag->help);
}

void flags_print_help(void)
{
    console_print("Usage: pdwg solve|converge|mesh (--mesh FILE | --box BOUNDS) [FLAG]...\n"
                  "       pdwg --help | --version\n\n"
                  "Solves a:D2u + b.grad u + c u = f, or a nonlinear equation, in 1D, 2D or 3D.\n\n"
                  "  solve     solves once, or adaptively\n"
                  "  converge  prints errors and orders under uniform refinement\n"
                  "  mesh      describes a mesh\n\n"
                  "The defaults of the flags are in parentheses.\n");
    for (const flag_spec *flag = flags; flag->name; flag++)
        print_flag(flag);
    console_print(
        "\nmonge-ampere is det D2u = f. hjb is max (a:D2u + b.grad u + c u - f) = 0: each\n"
        "--a opens a control, and the --b, --c and --f after it belong to it.\n\n"
        "An EXPR is in x, y, z, region and, with --time, t. Boundary conditions also know\n"
        "the tag, boundary, and all but --g know the normal nx, ny, nz. An EXPR may use\n"
        "pi, + - * / ^, comparisons, && ||, c ? p : q, and functions such as sin, exp,\n"
        "log, sqrt, abs, sign, floor, min and max. A LIST is EXPRs with commas between.\n\n"
        "Exit status: 0 success, 1 bad input or a failed solve, 2 bad usage.\n\n"
        "Example:\n"
        "  pdwg solve --box -1,1,-1,1 --cells 32 --a '2, sign(x*y), 2' --f 1 --output u.png\n");
}
