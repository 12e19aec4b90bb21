#include "surface/cell.h"

#include "bezier/casteljau.h"

#include <string.h>

/* How many times the greatest error seen makes the slack. */
enum { SAFETY = 4 };

static void find_range(tw_cell *cell)
{
    double least = INFINITY, greatest = -INFINITY, sum = 0;
    for (int i = 0; i < tw_net_size(cell->degree); i++) {
        least = tw_lesser(cell->ordinates[i], least);
        greatest = tw_greater(cell->ordinates[i], greatest);
        sum += cell->ordinates[i];
    }
    cell->least = isfinite(sum) ? least - cell->slack : INFINITY;
    cell->greatest = isfinite(sum) ? greatest + cell->slack : -INFINITY;
}

/* The ordinate next to `a` of the cubic with the evenly spaced values a, b, c, d. */
static double inner_ordinate(double a, double b, double c, double d)
{
    return a + (18 * (b - a) - 9 * (c - a) + 2 * (d - a)) / 6;
}

/* Replace places in the cell by the values there, and count the finite ones. */
static int sample(const tw_visit *visit, const tw_cell *cell, int count, tw_weights *places, double *values)
{
    for (int i = 0; i < count; i++)
        places[i] = tw_weights_within(cell->corner, places[i]);
    tw_visit_sample(visit, cell->piece, count, places, 0, (double *[6]){values});
    int finite = 0;
    for (int i = 0; i < count; i++) {
        values[i] -= cell->level;
        finite += isfinite(values[i]) != 0;
    }
    return finite;
}

static double net_value(const tw_cell *cell, tw_weights local)
{
    double b[sizeof cell->ordinates / sizeof(double)];
    memcpy(b, cell->ordinates, (size_t)tw_net_size(cell->degree) * sizeof *b);
    for (int degree = cell->degree; degree > 0; degree--)
        tw_casteljau_step(degree, b, local.of);
    return b[0];
}

static void fit_cubic(const tw_visit *visit, tw_cell *cell)
{
    /* In sixths: the cubic's ten nodes, then the places that test it. */
    enum { NODES = 10, COUNT = 19 };
    static const int sixths[COUNT][3] = {{6, 0, 0}, {4, 2, 0}, {4, 0, 2}, {2, 4, 0}, {2, 2, 2},
                                         {2, 0, 4}, {0, 6, 0}, {0, 4, 2}, {0, 2, 4}, {0, 0, 6},
                                         {4, 1, 1}, {1, 4, 1}, {1, 1, 4}, {3, 3, 0}, {0, 3, 3},
                                         {3, 0, 3}, {5, 1, 0}, {0, 5, 1}, {1, 0, 5}};
    static const int sides[3][4] = {{0, 1, 3, 6}, {6, 7, 8, 9}, {9, 5, 2, 0}};
    tw_weights local[COUNT], places[COUNT];
    for (int i = 0; i < COUNT; i++)
        places[i] = local[i] = (tw_weights){{sixths[i][0] / 6.0, sixths[i][1] / 6.0, sixths[i][2] / 6.0}};
    double f[COUNT], *b = cell->ordinates, around = 0;
    int finite = sample(visit, cell, COUNT, places, f);
    for (int side = 0; side < 3; side++) {
        const int *at = sides[side];
        b[at[0]] = f[at[0]];
        b[at[1]] = inner_ordinate(f[at[0]], f[at[1]], f[at[2]], f[at[3]]);
        b[at[2]] = inner_ordinate(f[at[3]], f[at[2]], f[at[1]], f[at[0]]);
        around += (b[at[0]] - f[4]) + 3 * (b[at[1]] - f[4]) + 3 * (b[at[2]] - f[4]);
    }
    b[4] = f[4] - around / 6;
    cell->degree = 3;
    cell->slack = 0;
    for (int i = NODES; i < COUNT; i++)
        cell->slack = tw_greater(SAFETY * fabs(net_value(cell, local[i]) - f[i]), cell->slack);
    find_range(cell);
    if (finite > 0 && finite < COUNT) {
        cell->slack = cell->greatest = INFINITY;
        cell->least = -INFINITY;
    }
}

void tw_cell_of_piece(const tw_visit *visit, int piece, tw_cell *cell)
{
    cell->piece = piece;
    cell->degree = visit->cover->degree;
    cell->level = cell->slack = 0;
    tw_visit_piece(visit, piece, cell->corner);
    if (cell->degree == TW_NOT_POLYNOMIAL) {
        fit_cubic(visit, cell);
        return;
    }
    const tw_shape *shape = visit->cover->surface->shape;
    shape->ordinates(shape, visit->frame.triangle, piece, cell->ordinates);
    find_range(cell);
}

static void copy_head(const tw_cell *cell, tw_cell *copy)
{
    copy->piece = cell->piece;
    copy->degree = cell->degree;
    copy->level = cell->level;
    copy->slack = cell->slack;
    for (int i = 0; i < 3; i++)
        copy->corner[i] = cell->corner[i];
}

void tw_cell_at_level(const tw_cell *cell, double level, tw_cell *copy)
{
    copy_head(cell, copy);
    copy->level = level;
    copy->least = cell->least - level;
    copy->greatest = cell->greatest - level;
    for (int i = 0; i < tw_net_size(cell->degree); i++)
        copy->ordinates[i] = cell->ordinates[i] - level;
}

int tw_cell_apex(const tw_visit *visit, const tw_cell *cell, double *size)
{
    int apex = 0;
    *size = 0;
    for (int i = 0; i < 3; i++) {
        double length =
            tw_frame_distance(&visit->frame, cell->corner[(i + 1) % 3], cell->corner[(i + 2) % 3]);
        if (length > *size) {
            *size = length;
            apex = i;
        }
    }
    return apex;
}

/* The number of the ordinate with the exponents i, j, k for the corners apex, apex + 1, apex + 2. */
static int turned_index(int apex, int i, int j, int k)
{
    int second = apex == 0 ? j : apex == 1 ? i : k, third = apex == 0 ? k : apex == 1 ? j : i;
    return (second + third) * (second + third + 1) / 2 + third;
}

void tw_turn_ordinates(int degree, const double *ordinates, int apex, double *turned)
{
    for (int row = 0; row <= degree; row++)
        for (int k = 0; k <= row; k++)
            *turned++ = ordinates[turned_index(apex, degree - row, row - k, k)];
}

void tw_cell_bisect(const tw_visit *visit, const tw_cell *cell, int apex, tw_cell halves[2])
{
    tw_weights middle = tw_weights_between(cell->corner[(apex + 1) % 3], cell->corner[(apex + 2) % 3], 0.5);
    for (int h = 0; h < 2; h++) {
        copy_head(cell, &halves[h]);
        for (int i = 0; i < 3; i++)
            halves[h].corner[i] = i == 2 - h ? middle : cell->corner[(apex + i) % 3];
    }
    if (visit->cover->degree == TW_NOT_POLYNOMIAL) {
        fit_cubic(visit, &halves[0]);
        fit_cubic(visit, &halves[1]);
        return;
    }
    /* Each row of ordinates runs from B to C, and splits as a curve does. */
    double *first = halves[0].ordinates, *second = halves[1].ordinates;
    tw_turn_ordinates(cell->degree, cell->ordinates, apex, second);
    for (int row = 0, start = 0; row <= cell->degree; start += ++row)
        tw_split_ordinates(row, second + start, 0.5, first + start, second + start);
    find_range(&halves[0]);
    find_range(&halves[1]);
}

double tw_cell_corner_value(const tw_cell *cell, int corner)
{
    return cell->ordinates[turned_index(corner, cell->degree, 0, 0)];
}

double tw_cell_sample(const tw_visit *visit, const tw_cell *cell, tw_weights local)
{
    if (visit->cover->degree != TW_NOT_POLYNOMIAL)
        return net_value(cell, local);
    double value;
    sample(visit, cell, 1, &local, &value);
    return value;
}

double tw_cell_side(const tw_visit *visit, const tw_cell *cell, int opposite, double from, double to,
                    tw_curve *curve)
{
    curve->degree = cell->degree;
    double *b = curve->ordinates;
    if (visit->cover->degree != TW_NOT_POLYNOMIAL) {
        for (int k = 0; k <= cell->degree; k++)
            b[k] = cell->ordinates[turned_index(opposite, 0, cell->degree - k, k)];
        tw_curve_restrict(curve, from, to);
        return cell->least <= cell->greatest ? 0 : NAN;
    }
    enum { COUNT = 7 };
    tw_weights places[COUNT];
    for (int i = 0; i < COUNT; i++)
        places[i] = tw_side_weights(opposite, (1 - i / 6.0) * from + i / 6.0 * to);
    double f[COUNT], slack = 0;
    int finite = sample(visit, cell, COUNT, places, f);
    b[0] = f[0];
    b[1] = inner_ordinate(f[0], f[2], f[4], f[6]);
    b[2] = inner_ordinate(f[6], f[4], f[2], f[0]);
    b[3] = f[6];
    for (int i = 1; i < COUNT; i += 2)
        slack = tw_greater(SAFETY * fabs(tw_curve_value(curve, i / 6.0) - f[i]), slack);
    return finite == COUNT ? slack : finite > 0 ? INFINITY : NAN;
}
