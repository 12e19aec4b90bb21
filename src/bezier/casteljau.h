/* De Casteljau's algorithm on one Bézier triangle. With exponents i + j + k = degree, ordinate b(i, j, k) is
 * number (j + k)(j + k + 1) / 2 + k:
 *
 *           300               0
 *        210   201          1   2
 *     120   111   102     3   4   5
 *  030   021   012   003  6  7   8  9
 */
#ifndef TW_BEZIER_CASTELJAU_H
#define TW_BEZIER_CASTELJAU_H

#include "base/parallel.h"

static inline int tw_net_size(int degree)
{
    return (degree + 1) * (degree + 2) / 2;
}

/* One step, in place, from `degree` to the degree below. With weights that are not negative, ordinates
 * that are not negative stay so. */
TW_INLINE void tw_casteljau_step(int degree, double *b, const double weight[3])
{
#pragma GCC unroll 5
    for (int row = 0; row < degree; row++) {
        int first = row * (row + 1) / 2;
#pragma GCC unroll 5
        for (int at = first; at <= first + row; at++)
            b[at] = weight[0] * b[at] + weight[1] * b[at + row + 1] + weight[2] * b[at + row + 2];
    }
}

/* The value and derivatives up to `order`, as z, zx, zy, zxx, zxy, zyy. Overwrites the ordinates.
 * `slope` holds the gradients of the second and third weights, and is not read for order 0. */
TW_INLINE void tw_casteljau(int degree, double *b, const double weight[3], int order, const double slope[4],
                            double jet[6])
{
#pragma GCC unroll 3
    for (int from = degree; from > 2; from--)
        tw_casteljau_step(from, b, weight);
    if (order == 2 && degree >= 2) {
        double factor = degree * (degree - 1);
        double jj = (b[3] - b[1]) - (b[1] - b[0]), kk = (b[5] - b[2]) - (b[2] - b[0]);
        double jk = (b[4] - b[2]) - (b[1] - b[0]);
        double jx = jj * slope[0] + jk * slope[2], kx = jk * slope[0] + kk * slope[2];
        double jy = jj * slope[1] + jk * slope[3], ky = jk * slope[1] + kk * slope[3];
        jet[3] = factor * (jx * slope[0] + kx * slope[2]);
        jet[4] = factor * (jx * slope[1] + kx * slope[3]);
        jet[5] = factor * (jy * slope[1] + ky * slope[3]);
    } else if (order == 2) {
        jet[3] = jet[4] = jet[5] = 0;
    }
    if (degree >= 2)
        tw_casteljau_step(2, b, weight);
    if (order >= 1) {
        jet[1] = degree * ((b[1] - b[0]) * slope[0] + (b[2] - b[0]) * slope[2]);
        jet[2] = degree * ((b[1] - b[0]) * slope[1] + (b[2] - b[0]) * slope[3]);
    }
    tw_casteljau_step(1, b, weight);
    jet[0] = b[0];
}

#endif
