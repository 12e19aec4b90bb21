/* Kriging on one region: the values are taken as a plane plus a random field with the generalised covariance
 *
 *     K(r) = -s   or, for a bending model,   s^3 / 3,   where s = sqrt(r^2 + width^2),
 *
 * plus independent noise, the nugget. Below its width the field is analytic; above it, it is as rough as
 * Brownian motion, or as the integral of that. r is measured in a metric of determinant 1.
 *
 * Subtracting the plane through three anchor sites leaves a positive definite system, whose determinant
 * gives the restricted likelihood. */
#include "estimate/region.h"

#include <math.h>

typedef struct kernel {
    double xx, xy, yy; /* the metric, with xy doubled */
    double width_squared, linear, cubic, nugget;
} kernel;

static kernel kernel_of(const tw_model *model)
{
    double stretch = model->stretch, shear = model->shear, mean = sqrt(1 + stretch * stretch + shear * shear);
    double width = model->width, far = sqrt(1 + width * width);
    double linear = model->bending ? 0 : -1, cubic = model->bending ? 1.0 / 3 : 0;

    /* The nugget is relative to the size of the terms that the system is made of. */
    double size = -linear * far + cubic * far * far * far;
    return (kernel){mean + stretch, 2 * shear, mean - stretch,      width * width,
                    linear,         cubic,     model->nugget * size};
}

static int farthest(const tw_region *region, double x, double y)
{
    int best = 0;
    double most = -1;
    for (int i = 0; i < region->count; i++) {
        double dx = region->x.at[i] - x, dy = region->y.at[i] - y;
        best = dx * dx + dy * dy > most ? i : best;
        most = dx * dx + dy * dy > most ? dx * dx + dy * dy : most;
    }
    return best;
}

bool tw_kriging_start(tw_kriging *self, const tw_region *region)
{
    const double *x = region->x.at, *y = region->y.at;
    int a = farthest(region, 0, 0), b = farthest(region, x[a], y[a]), c = a;
    double area = 0;
    for (int i = 0; i < region->count; i++) {
        double tried = (x[b] - x[a]) * (y[i] - y[a]) - (y[b] - y[a]) * (x[i] - x[a]);
        c = fabs(tried) > fabs(area) ? i : c;
        area = fabs(tried) > fabs(area) ? tried : area;
    }
    if (!(fabs(area) > 0x1p-44 * fabs((x[b] - x[a]) * (y[b] - y[a])) + 0x1p-200))
        return false;
    int anchor[3] = {a, b, c};
    for (int k = 0; k < 3; k++) {
        int p = anchor[(k + 1) % 3], q = anchor[(k + 2) % 3];
        self->anchor[k] = anchor[k];
        self->gradient[k][0] = (y[p] - y[q]) / area;
        self->gradient[k][1] = (x[q] - x[p]) / area;
    }
    self->others = 0;
    for (int i = 0; i < region->count; i++) {
        if (i == a || i == b || i == c)
            continue;
        double *share = self->share[self->others];
        for (int k = 1; k < 3; k++)
            share[k] = self->gradient[k][0] * (x[i] - x[a]) + self->gradient[k][1] * (y[i] - y[a]);
        share[0] = 1 - share[1] - share[2];
        self->other[self->others++] = i;
    }
    return true;
}

typedef struct kernels {
    tw_lanes xx, xy, yy, width_squared, linear, cubic, nugget;
} kernels;

TW_INLINE void covariance(const kernels *k, const tw_region *region, int i, int j, tw_lanes *out)
{
    double x = region->x.at[i] - region->x.at[j], y = region->y.at[i] - region->y.at[j];
    tw_lanes square = k->xx * (x * x) + k->xy * (x * y) + k->yy * (y * y) + k->width_squared, s = square;
    tw_lanes_root(&s);
    *out = s * (k->linear + k->cubic * square);
}

TW_INLINE void relate_to_anchors(tw_kriging *self, const tw_region *region, const kernels *k)
{
    tw_lanes among[3][3];
    for (int a = 0; a < 3; a++) {
        for (int b = 0; b < 3; b++)
            covariance(k, region, self->anchor[a], self->anchor[b], &among[a][b]);
        among[a][a] += k->nugget;
    }
    for (int i = 0; i < self->others; i++)
        for (int a = 0; a < 3; a++) {
            const double *share = self->share[i];
            const tw_lanes *between = among[a];
            covariance(k, region, self->other[i], self->anchor[a], &self->to_anchor[i][a]);
            self->correction[i][a] = self->to_anchor[i][a] -
                                     (between[0] * share[0] + between[1] * share[1] + between[2] * share[2]);
        }
}

TW_VECTORISED static void fill_system(tw_kriging *self, const tw_region *region, const kernels *given)
{
    const kernels k = *given;
    const double *z = region->z.at;
    relate_to_anchors(self, region, &k);
    for (int i = 0; i < self->others; i++) {
        tw_lanes *row = tw_system_row(self->system, i);
        const double own[3] = {self->share[i][0], self->share[i][1], self->share[i][2]};
        const tw_lanes near[3] = {self->to_anchor[i][0], self->to_anchor[i][1], self->to_anchor[i][2]};
        int site = self->other[i];
        for (int j = 0; j <= i; j++) {
            const double *share = self->share[j];
            const tw_lanes *correction = self->correction[j];
            tw_lanes value;
            covariance(&k, region, site, self->other[j], &value);
            row[TW_ROWS * j] = value - (near[0] * share[0] + near[1] * share[1] + near[2] * share[2]) -
                               (correction[0] * own[0] + correction[1] * own[1] + correction[2] * own[2]);
        }
        row[TW_ROWS * i] += k.nugget;
        double plane =
            own[0] * z[self->anchor[0]] + own[1] * z[self->anchor[1]] + own[2] * z[self->anchor[2]];
        tw_system_row(self->system, self->others)[TW_ROWS * i] = (tw_lanes){0} + (z[site] - plane);
    }
}

/* Minus the logarithms of the factors' determinants, from the reciprocals on their diagonals. */
TW_VECTORISED static void log_diagonals(tw_kriging *self, double out[TW_LANES])
{
    enum { RUN = 32 }; /* as many as cannot overflow */
    TW_EACH_LANE (lane)
        out[lane] = 0;
    for (int first = 0; first < self->others; first += RUN) {
        tw_lanes product = (tw_lanes){0} + 1;
        for (int i = first; i < first + RUN && i < self->others; i++)
            product *= tw_system_row(self->system, i)[TW_ROWS * i];
        TW_EACH_LANE (lane)
            out[lane] += log(product[lane]);
    }
}

void tw_kriging_try(tw_kriging *self, const tw_region *region, const tw_model models[TW_LANES],
                    double costs[TW_LANES])
{
    kernels k;
    TW_EACH_LANE (lane) {
        kernel one = kernel_of(&models[lane]);
        k.xx[lane] = one.xx, k.xy[lane] = one.xy, k.yy[lane] = one.yy;
        k.width_squared[lane] = one.width_squared, k.nugget[lane] = one.nugget;
        k.linear[lane] = one.linear, k.cubic[lane] = one.cubic;
    }
    tw_lanes energy, least = k.nugget / 2;
    self->nugget = k.nugget;
    fill_system(self, region, &k);
    tw_solve_lanes(self->system, self->others, &least, self->solution, &energy);
    log_diagonals(self, costs);
    TW_EACH_LANE (lane)
        costs[lane] = self->others / 2.0 * log(energy[lane] + 0x1p-1000) - costs[lane];
}

void tw_kriging_keep(const tw_kriging *self, const tw_region *region, int lane, tw_fit *fit)
{
    double weight[3] = {0, 0, 0}, field[3] = {0, 0, 0}; /* at the anchors */
    double squares = 0;
    for (int i = 0; i < self->others; i++) {
        double own = fit->weight.at[self->other[i]] = self->solution[i][lane];
        squares += own * own;
        for (int a = 0; a < 3; a++) {
            weight[a] -= own * self->share[i][a];
            field[a] += own * self->correction[i][a][lane];
        }
    }
    fit->misfit = self->nugget[lane] * sqrt(squares / region->count);
    fit->slope[0] = fit->slope[1] = 0;
    for (int a = 0; a < 3; a++) {
        fit->weight.at[self->anchor[a]] = weight[a];
        for (int axis = 0; axis < 2; axis++)
            fit->slope[axis] += (region->z.at[self->anchor[a]] - field[a]) * self->gradient[a][axis];
    }
}

/* At eight core sites. */
TW_INLINE void differentiate(const tw_fit *fit, const kernel *k, const tw_region *region, int vector,
                             const tw_lanes *blur, tw_lanes out[TW_DERIVATIVES])
{
    tw_lanes width_squared = *blur * *blur, trace = {0};
    TW_EACH_LANE (lane)
        width_squared[lane] = width_squared[lane] > k->width_squared ? width_squared[lane] : k->width_squared;
    for (int d = 0; d < TW_DERIVATIVES; d++)
        out[d] = (tw_lanes){0};
    for (int j = 0; j < region->count; j++) {
        tw_lanes x = region->x.lanes[vector] - region->x.at[j], y = region->y.lanes[vector] - region->y.at[j];
        tw_lanes u = k->xx * x + k->xy / 2 * y, v = k->xy / 2 * x + k->yy * y;
        tw_lanes square = u * x + v * y + width_squared, s = square;
        tw_lanes_root(&s);
        tw_lanes per_s = 1 / s, scaled = fit->weight.at[j] * per_s;
        tw_lanes first = scaled * (k->linear + 3 * k->cubic * square);
        tw_lanes second = scaled * (3 * k->cubic - k->linear * (per_s * per_s));
        trace += first;
        out[TW_ZX] += first * u;
        out[TW_ZY] += first * v;
        out[TW_ZXX] += second * u * u;
        out[TW_ZXY] += second * u * v;
        out[TW_ZYY] += second * v * v;
    }
    out[TW_ZX] += fit->slope[0];
    out[TW_ZY] += fit->slope[1];
    out[TW_ZXX] += trace * k->xx;
    out[TW_ZXY] += trace * (k->xy / 2);
    out[TW_ZYY] += trace * k->yy;
}

TW_VECTORISED void tw_fit_derivatives(const tw_fit *fit, const tw_region *region,
                                      const tw_region_column *blur, tw_region_column out[TW_DERIVATIVES])
{
    kernel k = kernel_of(&fit->model);
    for (int vector = 0; vector * TW_LANES < region->core; vector++) {
        tw_lanes found[TW_DERIVATIVES];
        differentiate(fit, &k, region, vector, &blur->lanes[vector], found);
        for (int d = 0; d < TW_DERIVATIVES; d++)
            out[d].lanes[vector] = found[d];
    }
}
