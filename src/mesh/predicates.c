#include "mesh/predicates.h"

#include "mesh/exact.h"

/* An unevaluated sum, of twice the precision of a double. */
typedef struct wide {
    double high, low;
} wide;

/* The error of the wide determinants is far below this fraction of the sum of their terms' magnitudes. */
#define WIDE_ERROR 0x1p-97

static inline wide exact_sum(double a, double b)
{
    double high = a + b, from_b = high - a;
    return (wide){high, (a - (high - from_b)) + (b - from_b)};
}

static inline wide wide_product(wide a, wide b)
{
    double high = a.high * b.high;
    return (wide){high, fma(a.high, b.high, -high) + (a.high * b.low + a.low * b.high)};
}

/* a * b + sign * c * d */
static inline wide add_products(wide a, wide b, double sign, wide c, wide d)
{
    wide left = wide_product(a, b), right = wide_product(c, d);
    wide sum = exact_sum(left.high, sign * right.high);
    return exact_sum(sum.high, sum.low + (left.low + sign * right.low));
}

static double cancelling_area(tw_point a, tw_point b, tw_point c, double magnitude)
{
    wide ux = exact_sum(a.x, -c.x), uy = exact_sum(a.y, -c.y);
    wide vx = exact_sum(b.x, -c.x), vy = exact_sum(b.y, -c.y);
    if (((ux.high == 0 || vy.high == 0) && (uy.high == 0 || vx.high == 0)) || tw_point_equal(a, b))
        return 0;
    if (magnitude > TW_UNDERFLOW) {
        if (ux.low == 0 && uy.low == 0 && vx.low == 0 && vy.low == 0) {
            /* Kahan's determinant, whose relative error is two roundings. */
            double right = uy.high * vx.high;
            return fma(ux.high, vy.high, -right) - fma(uy.high, vx.high, -right);
        }
        double area = add_products(ux, vy, -1, uy, vx).high;
        if (fabs(area) > 0x1p-54 * magnitude)
            return area;
    }
    int exponent;
    double leading = tw_exact_area(a, b, c, &exponent);
    return leading == 0 ? 0 : copysign(fmax(ldexp(fabs(leading), exponent), DBL_MIN), leading);
}

double tw_doubled_area(tw_point a, tw_point b, tw_point c)
{
    double left = (a.x - c.x) * (b.y - c.y), right = (a.y - c.y) * (b.x - c.x);
    double area = left - right, magnitude = fabs(left) + fabs(right);
    return fabs(area) > magnitude / 16 + TW_UNDERFLOW ? area : cancelling_area(a, b, c, magnitude);
}

/* Whether a, b and c, d are two pairs of mirror images in one upright line. */
static bool are_mirrored(tw_point a, tw_point b, tw_point c, tw_point d)
{
    if (a.y != b.y || c.y != d.y)
        return false;
    wide first = exact_sum(a.x, b.x), second = exact_sum(c.x, d.x);
    return first.high == second.high && first.low == second.low;
}

static bool is_level_trapezium(tw_point a, tw_point b, tw_point c, tw_point d)
{
    return are_mirrored(a, b, c, d) || are_mirrored(a, c, b, d) || are_mirrored(a, d, b, c);
}

static tw_point transposed(tw_point p)
{
    return (tw_point){p.y, p.x};
}

typedef struct wide_angle {
    wide cross, dot;
    double cross_size, dot_size;
} wide_angle;

static inline wide_angle wide_angle_at(tw_point p, tw_point a, tw_point b)
{
    wide ux = exact_sum(a.x, -p.x), uy = exact_sum(a.y, -p.y);
    wide vx = exact_sum(b.x, -p.x), vy = exact_sum(b.y, -p.y);
    return (wide_angle){add_products(ux, vy, -1, uy, vx), add_products(ux, vx, 1, uy, vy),
                        fabs(ux.high * vy.high) + fabs(uy.high * vx.high),
                        fabs(ux.high * vx.high) + fabs(uy.high * vy.high)};
}

static int close_circle_side(tw_point a, tw_point b, tw_point c, tw_point d)
{
    /* Every cell of a grid is such a tie. */
    if (is_level_trapezium(a, b, c, d) ||
        is_level_trapezium(transposed(a), transposed(b), transposed(c), transposed(d)))
        return 0;

    wide_angle at_c = wide_angle_at(c, a, b), at_d = wide_angle_at(d, a, b);
    double determinant = add_products(at_c.dot, at_d.cross, -1, at_d.dot, at_c.cross).high;
    double error =
        WIDE_ERROR * (at_c.dot_size * at_d.cross_size + at_d.dot_size * at_c.cross_size) + TW_UNDERFLOW;
    if (fabs(determinant) > error)
        return determinant > 0 ? 1 : -1;

    /* On a coarse lattice, the only value that small is zero. */
    if (2 * error < ldexp(1, 4 * tw_common_exponent((tw_point[]){a, b, c, d}, 4)))
        return 0;
    return tw_exact_circle(a, b, c, d);
}

/* Lifting the last point off the circle changes the determinant by the area of the other three. */
static bool wins_tie(tw_point a, tw_point b, tw_point c, tw_point d)
{
    if (tw_point_equal(d, a) || tw_point_equal(d, b) || tw_point_equal(d, c))
        return false;
    tw_point corner[3] = {a, b, c};
    int last = tw_point_before(a, b) ? 1 : 0;
    last = tw_point_before(corner[last], c) ? 2 : last;
    if (tw_point_before(corner[last], d))
        return false;
    return tw_orientation(d, corner[(last + 1) % 3], corner[(last + 2) % 3]) > 0;
}

bool tw_in_circle(tw_point a, tw_point b, tw_point c, tw_point d)
{
    double error, excess = tw_angle_excess(tw_angle_at(c, a, b), tw_angle_at(d, a, b), &error);
    return fabs(excess) > error ? excess > 0 : tw_in_circle_closely(a, b, c, d);
}

bool tw_in_circle_closely(tw_point a, tw_point b, tw_point c, tw_point d)
{
    int side = close_circle_side(a, b, c, d);
    return side != 0 ? side > 0 : wins_tie(a, b, c, d);
}
