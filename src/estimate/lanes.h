/* Eight problems side by side, and the dense solver that works on them. */
#ifndef TW_ESTIMATE_LANES_H
#define TW_ESTIMATE_LANES_H

#include "base/parallel.h"

enum { TW_LANES = 8 };

typedef double tw_lanes __attribute__((vector_size(TW_LANES * sizeof(double))));

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name */
#define TW_EACH_LANE(lane) for (int lane = 0; lane < TW_LANES; lane++)

/* Vectors pass by address, because their calling convention differs between instruction sets. */
TW_INLINE double tw_lanes_sum(const tw_lanes *v)
{
    return (((*v)[0] + (*v)[4]) + ((*v)[2] + (*v)[6])) + (((*v)[1] + (*v)[5]) + ((*v)[3] + (*v)[7]));
}

TW_INLINE void tw_lanes_root(tw_lanes *v)
{
    tw_lanes root;
    TW_EACH_LANE (lane)
        root[lane] = __builtin_sqrt((*v)[lane]);
    *v = root;
}

/* A symmetric system of `size` equations keeps its lower triangle in rows 0 to size - 1, and its right side
 * in row `size`. Four rows are interleaved, so item j of a row is at [TW_ROWS * j]. */
enum { TW_ROWS = 4 };

#define TW_SYSTEM_ROOM(size) (((size) / TW_ROWS + 1) * ((size) / TW_ROWS + 2) * TW_ROWS * TW_ROWS / 2)

TW_INLINE tw_lanes *tw_system_row(tw_lanes *system, int row)
{
    int band = row / TW_ROWS;
    return system + band * (band + 1) * TW_ROWS * TW_ROWS / 2 + row % TW_ROWS;
}

/* Solve positive definite systems A x = b by Cholesky's method, in place.
 *
 * least     Pivots are held above this, so a lane that is not definite gives a wrong but finite answer.
 * solution  Receives x.
 * energy    Receives b.x.
 *
 * The diagonal of `system` is left holding the reciprocals of the factor's. */
void tw_solve_lanes(tw_lanes *system, int size, const tw_lanes *least, tw_lanes *solution, tw_lanes *energy);

#endif
