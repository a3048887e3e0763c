/* The command line, parsed and checked for flags that make no sense together. */
#ifndef SRC_OPTIONS_OPTIONS_H
#define SRC_OPTIONS_OPTIONS_H

#include <pdwg/pdwg.h>

#include <stdbool.h>

typedef enum command_kind {
    COMMAND_SOLVE,
    COMMAND_CONVERGE,
    COMMAND_MESH,
    COMMAND_HELP,
    COMMAND_VERSION
} command_kind;

enum {
    EQUATION_LINEAR,
    EQUATION_MONGE_AMPERE,
    EQUATION_HJB,
    EQUATION_PUCCI,
    EQUATION_TRANSPORT,
    EQUATION_GENERAL
};

typedef enum condition_kind {
    CONDITION_DIRICHLET,
    CONDITION_OPEN,
    CONDITION_NEUMANN,
    CONDITION_OBLIQUE,
    CONDITION_NONLINEAR,
    CONDITION_KINDS
} condition_kind;

enum {
    BACKEND_MUMPS,
    BACKEND_LAPACK
};

typedef enum file_format {
    FORMAT_VTU,
    FORMAT_PVD,
    FORMAT_PNG,
    FORMAT_CSV,
    FORMAT_UNKNOWN /* is written as VTU */
} file_format;

enum {
    PLOT_U,
    PLOT_CONTROL,
    PLOT_MESH
};

enum {
    UNSET = -1,       /* a number or choice that was not given */
    MAX_LEVELS = 100, /* PDWG_MAX_CELLS is met long before */
    MAX_CONTROLS = 1024,
    MAX_REPEATS = 1024,
    CONTROL_TERMS = PDWG_TERM_F + 1,
    NORMS = PDWG_NORM_H2 + 1
};

/* The values of a flag that may be repeated. */
typedef struct text_list {
    int count;
    const char *texts[MAX_REPEATS];
} text_list;

/* Text that was not given is NULL. A choice is the library's enum of that name, or one above. */
typedef struct command_options {
    command_kind command;

    const char *mesh;
    const char *tag_array;
    const char *box;
    const char *cells;
    int shape;
    int refine;
    int levels;
    bool curved;
    const char *periodic;
    text_list level_sets;

    text_list constants;
    int equation;
    int control_count; /* 1 unless the equation is hjb */
    const char *terms[MAX_CONTROLS][CONTROL_TERMS];
    const char *general; /* F */
    const char *ellipticity;
    bool minimum;
    const char *target;
    const char *target_density;
    const char *guess;
    const char *g;
    text_list conditions[CONDITION_KINDS];
    const char *exact[NORMS]; /* the value, gradient and Hessian */

    const char *source;
    const char *time;
    const char *initial;
    int steps;
    int scheme;
    bool density;

    int degree;
    int multiplier_degree;
    int continuity;
    int gradient;
    int stabiliser;
    int quadrature;

    double adapt;
    int max_cells;
    int max_steps;
    int backend;
    int form;
    double tolerance;
    unsigned disabled; /* safeguards */
    int threads;

    text_list probes;
    const char *output;
    const char *slice;
    int plot;
    bool json;
    bool progress;

    /* Read from the texts above. */
    double bounds[6];
    int box_dimension;
    pdwg_index divisions[3];
    double eigenvalues[2]; /* of --ellipticity */
    double end_time;
    file_format format;
    int slice_axis; /* or UNSET */
    double slice_position;
} command_options;

/* Reports bad usage and returns false. The options point into argv. Defines the names of --set. */
bool options_parse(int argc, char **argv, command_options *options);

/* Whether the problem needs Newton's method. */
static inline bool options_nonlinear(const command_options *options)
{
    return options->equation != EQUATION_LINEAR || options->conditions[CONDITION_NONLINEAR].count;
}

#endif
