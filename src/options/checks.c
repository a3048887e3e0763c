#include "options/checks.h"

#include "runtime/console.h"

#include <string.h>

typedef struct usage_rule {
    bool broken;
    const char *message;
} usage_rule;

static bool obeys(const usage_rule *rules)
{
    for (; rules->message; rules++)
        if (rules->broken)
            return console_error("%s", rules->message);
    return true;
}

static bool check_mesh(const command_options *o)
{
    bool pairs_from_file = o->periodic && strcmp(o->periodic, "file") == 0;
    return obeys((usage_rule[]){
        {!o->mesh && !o->box, "give a mesh, with --mesh FILE or --box x0,x1,y0,y1[,z0,z1]"},
        {o->mesh && o->box, "give either --mesh or --box, not both"},
        {o->mesh && (o->cells || o->shape != UNSET),
         "--cells and --shape need --box; to refine a --mesh, use --refine"},
        {o->box && o->tag_array, "--tag-array needs --mesh"},
        {o->box && o->curved, "--curved needs --mesh"},
        {o->box && pairs_from_file, "--periodic file needs --mesh; on a box, name axes, as in x,y"},
        {o->curved && o->level_sets.count, "give either --curved or --level-set, not both"},
        {o->box_dimension == 1 && o->level_sets.count, "--level-set needs a 2D or 3D mesh"},
        {0},
    });
}

static bool has_conditions(const command_options *options)
{
    for (int kind = 0; kind < CONDITION_KINDS; kind++)
        if (options->conditions[kind].count)
            return true;
    return false;
}

static bool check_equation(const command_options *o)
{
    bool general = o->equation == EQUATION_GENERAL;
    bool pucci = o->equation == EQUATION_PUCCI;
    bool transport = o->equation == EQUATION_TRANSPORT;
    bool determinant = transport || o->equation == EQUATION_MONGE_AMPERE;
    bool nonlinear = options_nonlinear(o);
    return obeys((usage_rule[]){
        {general && !o->general, "--equation general needs --F"},
        {!general && o->general, "--F needs --equation general; the right-hand side is --f"},
        {!pucci && o->ellipticity, "--ellipticity needs --equation pucci"},
        {o->minimum && !pucci && o->equation != EQUATION_HJB,
         "--minimum needs --equation hjb or pucci"},
        {transport && !o->target, "--equation transport needs --target"},
        {!transport && (o->target || o->target_density),
         "--target and --target-density need --equation transport"},
        {transport && (o->g || o->periodic || has_conditions(o)),
         "--equation transport has its own boundary condition, and takes no other"},
        {determinant && o->box_dimension == 1,
         "--equation monge-ampere and transport need a 2D or 3D mesh"},
        {o->max_steps != UNSET && !nonlinear, "--max-steps needs --equation to be nonlinear"},
        {o->guess && !nonlinear, "--guess needs --equation to be nonlinear"},
        {0},
    });
}

static bool check_task(const command_options *o)
{
    bool adapts = o->adapt != UNSET;
    bool transport = o->equation == EQUATION_TRANSPORT;
    return obeys((usage_rule[]){
        {o->tolerance != UNSET && (o->tolerance < 1e-15 || o->tolerance > 1e-2),
         "--tolerance takes a number from 1e-15 to 1e-2"},
        {o->max_cells != UNSET && !adapts, "--max-cells needs --adapt"},
        {!o->time && (o->steps != UNSET || o->initial || o->scheme != UNSET),
         "--steps, --initial and --scheme need --time"},
        {o->time && adapts, "--adapt does not go with --time, whose steps share one mesh"},
        {o->time && o->density, "--density is stationary, and does not go with --time"},
        {o->time && o->guess, "--guess does not go with --time; the first value is --initial"},
        {transport && (o->time || o->density),
         "--equation transport does not go with --time or --density"},
        {o->source && !o->density, "--source needs --density; the right-hand side is --f"},
        {o->source && !options_nonlinear(o) && o->terms[0][PDWG_TERM_F],
         "--f is the source of a linear equation's density, so give either --f or --source"},
        {o->density && adapts && !options_nonlinear(o),
         "--adapt has no estimate of a density's error; use 'pdwg converge' or --refine"},
        {0},
    });
}

static bool check_output(const command_options *o)
{
    bool picture = o->format == FORMAT_PNG;
    return obeys((usage_rule[]){
        {o->format == FORMAT_PVD && !o->time, "--output FILE.pvd is a series, and needs --time"},
        {o->format == FORMAT_PVD && o->command == COMMAND_CONVERGE,
         "--output FILE.pvd needs 'pdwg solve'"},
        {o->format == FORMAT_CSV && o->command == COMMAND_MESH,
         "--output FILE.csv holds a solution; write a mesh as .vtu or .png"},
        {!picture && (o->plot != UNSET || o->slice), "--plot and --slice need --output FILE.png"},
        {o->plot == PLOT_CONTROL && o->equation != EQUATION_HJB,
         "--plot control needs --equation hjb"},
        {0},
    });
}

bool checks_pass(const command_options *options)
{
    return check_mesh(options) && check_equation(options) && check_task(options) &&
           check_output(options);
}
