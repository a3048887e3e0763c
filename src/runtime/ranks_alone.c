#include "runtime/ranks.h"

void ranks_start(void)
{
}

bool ranks_first(void)
{
    return true;
}

bool ranks_agree(bool good)
{
    return good;
}

pdwg_status ranks_share(pdwg_solver *solver)
{
    (void)solver;
    return PDWG_OK;
}

const char *ranks_first_text(const char *text)
{
    return text;
}

int ranks_finish(int status)
{
    return status;
}
