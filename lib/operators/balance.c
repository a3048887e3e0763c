#include "operators/balance.h"

#include "operators/operator.h"

/* Controls whose sizes are within this ratio converge as they are, so they keep their own. */
#define TOLERATED_RATIO 100
/* The least a, over |c| times the squared node spacing. It moves a membrane on 32 x 32 squares by
 * less than 0.2%; far smaller ones let Newton's method stagnate. */
#define REACTION_FLOOR 0.05
/* The a of a control that has none, over |b| times the node spacing. Continuation reaches it. */
#define DRIFT_FLOOR 0.1

pdwg_balance pdwg_balance_start(const pdwg_setting *setting, pdwg_index cell)
{
    return (pdwg_balance){.length = pdwg_resolution(setting, cell),
                          .reference.a = -1,
                          .least = INFINITY,
                          .least_range = INFINITY};
}

/* Times the square of the length, which saves divisions. */
static double size_without_drift(const pdwg_balance *balance, pdwg_control_size size)
{
    return size.a + (size.c + size.step) * balance->length * balance->length;
}

static double whole_size(const pdwg_balance *balance, pdwg_control_size size)
{
    return size_without_drift(balance, size) + size.b * balance->length;
}

void pdwg_balance_note(pdwg_balance *balance, pdwg_control_size size, int dimension,
                       const double *b)
{
    if (size.a > balance->reference.a) {
        balance->reference = size;
        balance->reference.b = sqrt(pdwg_dot(dimension, b, b));
    }
    double own = size_without_drift(balance, size);
    balance->least = PDWG_MIN(balance->least, own);
    balance->most = PDWG_MAX(balance->most, own);
    if (size.a == 0)
        balance->least_range = 0;
    else if (size.a > 0 && size.c > 0)
        balance->least_range = fmin(balance->least_range, size.a / size.c);
}

/* Controls that are all ruled by their c are a problem with thin layers, and stay as they are. */
static double least_range_allowed(const pdwg_balance *balance)
{
    double range = REACTION_FLOOR * balance->length * balance->length;
    const pdwg_control_size *reference = &balance->reference;
    return reference->a > 0 && reference->c > 0
               ? fmin(range, reference->a / reference->c / TOLERATED_RATIO)
               : range;
}

bool pdwg_balance_has_obstacle(const pdwg_balance *balance)
{
    return balance->least_range < least_range_allowed(balance);
}

bool pdwg_balance_is_needed(const pdwg_balance *balance)
{
    return balance->most > TOLERATED_RATIO * balance->least || pdwg_balance_has_obstacle(balance);
}

double pdwg_balance_floor(const pdwg_balance *balance, pdwg_control_size size)
{
    if (size.a < 0)
        return 0; /* for the check of ellipticity to find */
    double floor = least_range_allowed(balance) * size.c;
    if (size.a == 0)
        floor += DRIFT_FLOOR * balance->length * size.b;
    return fmax(floor - size.a, 0);
}

double pdwg_balance_weight(const pdwg_balance *balance, pdwg_control_size size)
{
    double own = size_without_drift(balance, size);
    double reference = size_without_drift(balance, balance->reference);
    bool comparable = own <= TOLERATED_RATIO * reference && reference <= TOLERATED_RATIO * own;
    if (comparable && (balance->reference.a == 0 || pdwg_balance_floor(balance, size) == 0))
        return 1;
    own = whole_size(balance, size);
    reference = whole_size(balance, balance->reference);
    return own > 0 && reference > 0 ? reference / own : 1;
}
