/* Geometric tests whose sign is exact for all finite coordinates. Each tries plain arithmetic with an error
 * bound first (the method of Shewchuk 1997), then twice the precision, then integers. */
#ifndef TW_MESH_PREDICATES_H
#define TW_MESH_PREDICATES_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

typedef struct tw_point {
    double x, y;
} tw_point;

/* The relative error of one rounding. */
#define TW_ROUNDING (DBL_EPSILON / 2)

/* Added to an error bound, it covers what underflow can lose. */
#define TW_UNDERFLOW 0x1p-600

/* Twice the signed area of a, b, c: positive if they run counter-clockwise. The sign is exact and the
 * relative error is below 1e-15, unless the result underflows; then it is DBL_MIN with that sign. */
double tw_doubled_area(tw_point a, tw_point b, tw_point c);

/* 1 if a, b, c run counter-clockwise, -1 if clockwise, 0 if they lie on a line. */
static inline int tw_orientation(tw_point a, tw_point b, tw_point c)
{
    double left = (a.x - c.x) * (b.y - c.y), right = (a.y - c.y) * (b.x - c.x);
    double area = left - right;
    if (!(fabs(area) > 4 * TW_ROUNDING * (fabs(left) + fabs(right)) + TW_UNDERFLOW))
        area = tw_doubled_area(a, b, c);
    return (area > 0) - (area < 0);
}

/* Whether d lies inside the circle through the counter-clockwise a, b, c; false if it is one of them.
 *
 * Of four points on one circle, the last in the order of x, then y, counts as slightly outside the circle
 * of the others. This is a symbolic perturbation (Devillers and Teillaud 2011), so all answers agree with
 * one triangulation, which depends on the coordinates alone. */
bool tw_in_circle(tw_point a, tw_point b, tw_point c, tw_point d);

static inline bool tw_point_before(tw_point a, tw_point b)
{
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

static inline bool tw_point_equal(tw_point a, tw_point b)
{
    return a.x == b.x && a.y == b.y;
}

#endif
