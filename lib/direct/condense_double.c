typedef double real;

#include "direct/condense_fronts.h"

const pdwg_condensation pdwg_double_condensation = {sizeof(real), condense, forward, backward};
