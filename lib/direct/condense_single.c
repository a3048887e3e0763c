typedef float real;

#include "direct/condense_fronts.h"

const pdwg_condensation pdwg_single_condensation = {sizeof(real), condense, forward, backward};
