/* A ring's corners divide it into sides, and a cut ends near the middle of each side. A cut to
 * a very short side, or on either hand of a very blunt corner, would make a part that gets thinner
 * at every later split. So blunt corners count as part of a side, and short sides are passed over
 * until the cells about them have become as small. */
#include "adapt/cut_plan.h"

#include "base/vector.h"

#include <float.h>

#define CORNER_TURN 0.6 /* radians */
#define SHORT_SIDE 0.25 /* of the second longest */

typedef struct {
    double x, y;
} arrow;

/* Positions go round more than once. */
static const double *point(const pdwg_ring *ring, int i)
{
    return pdwg_vertex_at(ring->mesh, ring->vertex[(i + ring->count) % ring->count]);
}

static arrow between(const pdwg_ring *ring, int from, int to)
{
    const double *a = point(ring, from);
    const double *b = point(ring, to);
    return (arrow){b[0] - a[0], b[1] - a[1]};
}

static double cross(arrow a, arrow b)
{
    return a.x * b.y - a.y * b.x;
}

static double dot(arrow a, arrow b)
{
    return a.x * b.x + a.y * b.y;
}

static double length(arrow a)
{
    return sqrt(dot(a, a));
}

/* Anticlockwise from a to b, in (-pi, pi]. */
static double angle(arrow a, arrow b)
{
    return atan2(cross(a, b), dot(a, b));
}

static double rounding(const pdwg_ring *ring, int i)
{
    return 16 * DBL_EPSILON * (fabs(point(ring, i)[0]) + fabs(point(ring, i)[1]));
}

/* The angle below which a bend is noise, such as a file's rounding. All the bends of a stretched
 * ring are slight, so it shrinks with the ratio of area to squared perimeter. */
static double slack_of(const pdwg_ring *ring)
{
    double area = 0;
    double perimeter = 0;
    for (int i = 0; i < ring->count; i++) {
        area += cross(between(ring, 0, i), between(ring, 0, i + 1)) / 2;
        perimeter += length(between(ring, i, i + 1));
    }
    return 1e-3 * area / perimeter / perimeter;
}

/* The change of direction at vertex i; exactly 0 where the ring is straight. */
static double turn(const pdwg_ring *ring, int i, double slack)
{
    arrow in = between(ring, i - 1, i);
    arrow out = between(ring, i, i + 1);
    double noise =
        slack * length(in) * length(out) + rounding(ring, i) * (length(in) + length(out));
    return fabs(cross(in, out)) <= noise && dot(in, out) > 0 ? 0 : angle(in, out);
}

bool pdwg_ring_is_straight(const pdwg_ring *ring, int i)
{
    return turn(ring, i, slack_of(ring)) == 0;
}

int pdwg_ring_notch(const pdwg_ring *ring)
{
    if (ring->count == 3)
        return -1;
    double slack = slack_of(ring);
    double least = 0;
    int notch = -1;
    for (int i = 0; i < ring->count; i++) {
        double bend = turn(ring, i, slack);
        if (bend < least) {
            least = bend;
            notch = i;
        }
    }
    return notch;
}

/* The smaller of the two angles into which a diagonal divides the one at `from`. It is negative if
 * the diagonal starts outside. */
static double clearance(const pdwg_ring *ring, int from, int to)
{
    arrow next = between(ring, from, from + 1);
    double part = angle(next, between(ring, from, to));
    double whole = angle(next, between(ring, from, from - 1));
    part += part < 0 ? 2 * M_PI : 0;
    whole += whole < 0 ? 2 * M_PI : 0;
    return fmin(part, whole - part);
}

/* True if no edge crosses the diagonal and no vertex touches it. */
static bool is_open(const pdwg_ring *ring, int from, int to, double slack)
{
    arrow diagonal = between(ring, from, to);
    double squared = dot(diagonal, diagonal);
    for (int i = 0; i < ring->count; i++) {
        if (i == from || i == to)
            continue;
        arrow a = between(ring, from, i);
        arrow b = between(ring, from, i + 1);
        double along = dot(diagonal, a);
        double left = cross(diagonal, a);
        double noise = slack * fmin(along, squared - along) + rounding(ring, i) * sqrt(squared);
        if (along >= 0 && along <= squared && fabs(left) <= noise)
            return false;
        int next = (i + 1) % ring->count;
        double left_next = cross(diagonal, b);
        if (next != from && next != to && (left < 0) != (left_next < 0)) {
            double crossing = along + (dot(diagonal, b) - along) * left / (left - left_next);
            if (crossing >= 0 && crossing <= squared)
                return false;
        }
    }
    return true;
}

int pdwg_ring_diagonal(const pdwg_ring *ring, int notch)
{
    double slack = slack_of(ring);
    double widest = slack;
    int best = -1;
    for (int step = 2; step < ring->count - 1; step++) {
        int end = (notch + step) % ring->count;
        double width = fmin(clearance(ring, notch, end), clearance(ring, end, notch));
        if (width > widest && is_open(ring, notch, end, slack)) {
            widest = width;
            best = end;
        }
    }
    return best;
}

/* Lists the corners in rising positions, and after them the first again, once round. A ring
 * with at most `few` bends has a corner at each. */
static int find_corners(const pdwg_ring *ring, int few, int *corner)
{
    double slack = slack_of(ring);
    double bend[PDWG_MAX_CELL_VERTICES];
    int bends = 0;
    int sharpest = 0;
    for (int i = 0; i < ring->count; i++) {
        bend[i] = turn(ring, i, slack);
        bends += bend[i] != 0;
        sharpest = bend[i] > bend[sharpest] ? i : sharpest;
    }
    int count = 0;
    double turned = CORNER_TURN;
    for (int i = sharpest; i < sharpest + ring->count && count < PDWG_MAX_SIDES; i++) {
        turned += bend[i % ring->count];
        if (bends <= few ? turned > 0 : turned >= CORNER_TURN) {
            corner[count++] = i;
            turned = 0;
        }
    }
    corner[count] = sharpest + ring->count;
    return count;
}

static double path_length(const pdwg_ring *ring, int from, int to)
{
    double sum = 0;
    for (int i = from; i < to; i++)
        sum += length(between(ring, i, i + 1));
    return sum;
}

/* A vertex close to the middle of a side if there is one, or else the midpoint of the edge there.
 * So hanging nodes are used again, and the two cells at an edge never ask for different points. */
static int middle(const pdwg_ring *ring, int from, double side)
{
    double before = side / 2;
    double edge = length(between(ring, from, from + 1));
    while (before > edge) {
        before -= edge;
        from++;
        edge = length(between(ring, from, from + 1));
    }
    double after = edge - before;
    if (fmin(before, after) > 0.18 * side)
        return 2 * from + 1;
    return before < after ? 2 * from : 2 * from + 2;
}

pdwg_spokes pdwg_ring_spokes(const pdwg_ring *ring, bool quarter)
{
    if (ring->count == 3)
        return (pdwg_spokes){.count = 3, .end = {1, 3, 5}};
    int few = quarter ? 4 : 3;
    int corner[PDWG_MAX_SIDES + 1];
    int count = find_corners(ring, few, corner);
    double side[PDWG_MAX_SIDES];
    double longest = 0;
    double second = 0;
    for (int i = 0; i < count; i++) {
        side[i] = path_length(ring, corner[i], corner[i + 1]);
        second = fmax(second, fmin(longest, side[i]));
        longest = fmax(longest, side[i]);
    }
    pdwg_spokes spokes = {0};
    for (int i = 0; i < count; i++)
        if (count <= few || side[i] >= SHORT_SIDE * second)
            spokes.end[spokes.count++] = middle(ring, corner[i], side[i]) % (2 * ring->count);
    spokes.hub = count > 3 && spokes.count > 2;
    return spokes;
}
