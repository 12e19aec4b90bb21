/* A segment takes out the triangles that it crosses. That leaves a cavity on either side, which is filled
 * from the segment outwards, each time with the vertex that sees the open edge under the widest angle. */
#include "mesh/segments.h"

#include "mesh/assemble.h"
#include "mesh/build.h"

/* One edge of the rim of the two cavities. */
typedef struct rim_edge {
    int32_t start, side, twin, along;
} rim_edge;

/* Rim edges still to be filled in, and the side that waits for the result. */
typedef struct gap {
    int32_t first, end, twin;
} gap;

typedef struct inserter {
    tw_context *context;
    tw_mesh *mesh;
    tw_segments *segments;
    tw_point rounding;
    bool by_x;          /* whether the segment in hand is more level than upright */
    int32_t *side_from; /* per vertex: a side that starts there */

    /* The piece in hand. Its rim runs counter-clockwise from its start, with the turn at its end. */
    int32_t *crossed; /* sides, from right to left of the piece */
    rim_edge *rim;
    gap *gaps;
    int32_t crossed_count, capacity, rim_count, turn, used_triangles;
} inserter;

static tw_point point_of(const inserter *self, int32_t vertex)
{
    return tw_mesh_point(self->mesh, vertex);
}

/* Whether p counts as lying on the segment in hand, beyond a and before b. Progress is measured along one
 * axis for the whole segment, so snapping cannot go round in circles. */
static bool snaps_onto(const inserter *self, tw_point a, tw_point b, tw_point p)
{
    double from = self->by_x ? a.x : a.y, to = self->by_x ? b.x : b.y, at = self->by_x ? p.x : p.y;
    if (!self->segments->snaps || !((from < at && at < to) || (to < at && at < from)))
        return false;
    return fabs(tw_doubled_area(a, b, p)) <=
           fabs(b.x - a.x) * self->rounding.y + fabs(b.y - a.y) * self->rounding.x;
}

/* Of the sides at vertex `from`, one that runs towards b; or else, with `*crosses` set, the side through
 * which the way there leaves the vertex's triangles. */
static int32_t set_out(const inserter *self, int32_t from, tw_point b, bool *crosses)
{
    const tw_mesh *mesh = self->mesh;
    tw_point a = point_of(self, from);
    int32_t first = self->side_from[from], side = first;
    for (bool clockwise = false;;) {
        tw_point right = point_of(self, tw_side_end(mesh, side)), left = point_of(self, mesh->corner[side]);
        int right_turn = tw_orientation(a, b, right), left_turn = tw_orientation(a, b, left);
        if (right_turn <= 0 && left_turn >= 0) {
            bool along_left = left_turn == 0 || (right_turn != 0 && snaps_onto(self, a, b, left));
            *crosses = !along_left && right_turn != 0 && !snaps_onto(self, a, b, right);
            return *crosses ? tw_next_side(side) : along_left ? tw_previous_side(side) : side;
        }
        int32_t next = clockwise ? TW_NONE : mesh->twin[tw_previous_side(side)];
        if (next == TW_NONE) {
            next = tw_next_side(mesh->twin[clockwise ? side : first]);
            clockwise = true;
        }
        side = next;
    }
}

static tw_status note_crossed(inserter *self, int32_t side)
{
    if (self->crossed_count == self->capacity) {
        self->capacity = 2 * self->capacity + 64;
        int32_t *crossed =
            tw_reallocate(self->context, self->crossed, (size_t)self->capacity, sizeof *crossed);
        self->crossed = crossed ? crossed : self->crossed;
        tw_free(self->rim);
        tw_free(self->gaps);
        self->rim = tw_allocate(self->context, (size_t)self->capacity + 4, sizeof *self->rim);
        self->gaps = tw_allocate(self->context, (size_t)self->capacity + 4, sizeof *self->gaps);
        if (!crossed || !self->rim || !self->gaps)
            return TW_NO_MEMORY;
    }
    self->crossed[self->crossed_count++] = side;
    return TW_OK;
}

/* List the sides that the way from a to b crosses, up to the first vertex on it. */
static tw_status trace(inserter *self, tw_point a, tw_point b, int32_t side, int32_t *reached)
{
    self->crossed_count = 0;
    for (;;) {
        tw_status status = note_crossed(self, side);
        if (status != TW_OK)
            return status;
        int32_t entered = self->mesh->twin[side];
        *reached = self->mesh->corner[entered];
        int turn = tw_orientation(a, b, point_of(self, *reached));
        if (turn == 0 || snaps_onto(self, a, b, point_of(self, *reached)))
            return TW_OK;
        side = turn > 0 ? tw_next_side(entered) : tw_previous_side(entered);
    }
}

static void add_to_rim(inserter *self, int32_t side)
{
    self->rim[self->rim_count++] = (rim_edge){tw_side_start(self->mesh, side), side, self->mesh->twin[side],
                                              self->segments->along[side]};
}

static void collect_rim(inserter *self)
{
    int32_t *twin = self->mesh->twin, *crossed = self->crossed, last = self->crossed_count - 1;
    self->rim_count = 0;
    add_to_rim(self, tw_previous_side(crossed[0]));
    for (int32_t i = 0; i <= last; i++)
        if (i == last || crossed[i + 1] != tw_next_side(twin[crossed[i]]))
            add_to_rim(self, tw_next_side(twin[crossed[i]]));
    self->turn = self->rim_count;
    for (int32_t i = last; i >= 0; i--)
        if (i == last || crossed[i + 1] != tw_previous_side(twin[crossed[i]]))
            add_to_rim(self, tw_previous_side(twin[crossed[i]]));
    add_to_rim(self, tw_next_side(crossed[0]));
    self->rim[self->rim_count].start = self->rim[0].start;

    /* An edge that reaches into a cavity is on the rim twice. Such a twin becomes -2 less its place there. */
    for (int32_t i = 0; i < self->rim_count; i++)
        twin[self->rim[i].side] = -2 - i;
    for (int32_t i = 0; i < self->rim_count; i++)
        if (self->rim[i].twin != TW_NONE && twin[self->rim[i].twin] < TW_NONE)
            self->rim[i].twin = twin[self->rim[i].twin];
}

static void join(inserter *self, int32_t side, int32_t twin, int32_t along)
{
    self->mesh->twin[side] = twin;
    self->segments->along[side] = along;
    if (twin != TW_NONE) {
        self->mesh->twin[twin] = side;
        self->segments->along[twin] = along;
    }
}

static int32_t widest_apex(const inserter *self, gap open)
{
    const rim_edge *rim = self->rim;
    tw_point a = point_of(self, rim[open.end].start), b = point_of(self, rim[open.first].start);
    int32_t best = open.first + 1;
    for (int32_t i = best + 1; i < open.end; i++)
        if (tw_in_circle(a, b, point_of(self, rim[best].start), point_of(self, rim[i].start)))
            best = i;
    return best;
}

/* Fill one cavity, in the places of the crossed triangles. `*base` receives its side along the piece. */
static tw_status fill(inserter *self, gap whole, int32_t last_triangle, int32_t *base)
{
    int32_t waiting = 0;
    self->gaps[waiting++] = whole;
    while (waiting > 0 && !self->context->interrupted) {
        gap open = self->gaps[--waiting];
        if (open.end - open.first == 1) {
            self->rim[open.first].side = open.twin;
            continue;
        }
        int32_t used = self->used_triangles++, apex = widest_apex(self, open);
        int32_t side = 3 * (used < self->crossed_count ? self->crossed[used] / 3 : last_triangle);
        const int32_t places[3] = {apex, open.end, open.first};
        for (int i = 0; i < 3; i++) {
            self->mesh->corner[side + i] = self->rim[places[i]].start;
            self->side_from[self->rim[places[i]].start] = tw_previous_side(side + i);
        }
        join(self, side, open.twin, TW_NONE);
        *base = open.twin == TW_NONE ? side : *base;
        self->gaps[waiting++] = (gap){open.first, apex, side + 1};
        self->gaps[waiting++] = (gap){apex, open.end, side + 2};
    }
    return waiting > 0 ? TW_INTERRUPTED : TW_OK;
}

static tw_status replace_crossed(inserter *self, int32_t segment)
{
    for (int32_t i = 0; i < self->crossed_count; i++) {
        self->segments->crossing[0] = self->segments->along[self->crossed[i]];
        self->segments->crossing[1] = segment;
        if (self->segments->crossing[0] != TW_NONE)
            return TW_FAILED;
    }
    int32_t last_triangle = self->mesh->twin[self->crossed[self->crossed_count - 1]] / 3;
    int32_t right = TW_NONE, left = TW_NONE;
    collect_rim(self);
    self->used_triangles = 0;
    tw_status status = fill(self, (gap){0, self->turn, TW_NONE}, last_triangle, &right);
    if (status == TW_OK)
        status = fill(self, (gap){self->turn, self->rim_count, TW_NONE}, last_triangle, &left);
    if (status != TW_OK)
        return status;
    join(self, right, left, segment);
    for (int32_t i = 0; i < self->rim_count; i++) {
        rim_edge edge = self->rim[i];
        join(self, edge.side, edge.twin < TW_NONE ? self->rim[-2 - edge.twin].side : edge.twin, edge.along);
    }
    return TW_OK;
}

/* Make an edge from `*from` to `to`, or to the first vertex on the way; and move `*from` there. */
static tw_status insert_piece(inserter *self, int32_t segment, int32_t *from, int32_t to)
{
    for (;;) {
        bool crosses;
        tw_point a = point_of(self, *from), b = point_of(self, to);
        int32_t side = set_out(self, *from, b, &crosses), reached;
        if (!crosses) {
            join(self, side, self->mesh->twin[side], segment);
            *from = tw_side_start(self->mesh, side) + tw_side_end(self->mesh, side) - *from;
            return TW_OK;
        }
        tw_status status = trace(self, a, b, side, &reached);
        if (status != TW_OK)
            return status;
        if (reached == to) {
            *from = to;
            return replace_crossed(self, segment);
        }
        to = reached; /* if it was snapped, the way there may cross other sides */
    }
}

static tw_status insert_all(inserter *self)
{
    tw_segments *segments = self->segments;
    for (int32_t side = 0; side < 3 * self->mesh->triangle_count; side++) {
        self->side_from[tw_side_start(self->mesh, side)] = side;
        segments->along[side] = TW_NONE;
    }
    for (int32_t segment = 0; segment < (int32_t)segments->count; segment++) {
        int32_t from = segments->ends[2 * segment], to = segments->ends[2 * segment + 1];
        tw_point a = point_of(self, from), b = point_of(self, to);
        if (tw_point_before(b, a)) { /* snapping must not depend on the direction */
            to = from;
            from = segments->ends[2 * segment + 1];
        }
        self->by_x = fabs(b.x - a.x) > fabs(b.y - a.y);
        while (from != to) {
            tw_status status =
                self->context->interrupted ? TW_INTERRUPTED : insert_piece(self, segment, &from, to);
            if (status != TW_OK)
                return status;
            if (from != to && segments->split == TW_NONE) {
                segments->split = segment;
                segments->split_at = from;
            }
        }
    }
    return TW_OK;
}

tw_status tw_insert_segments(tw_context *context, tw_mesh *mesh, tw_segments *segments)
{
    inserter self = {
        .context = context, .mesh = mesh, .segments = segments, .rounding = tw_mesh_rounding(mesh)};
    self.side_from = tw_allocate(context, (size_t)mesh->vertex_count, sizeof *self.side_from);
    segments->along = tw_allocate(context, 3 * (size_t)mesh->triangle_count, sizeof *segments->along);
    segments->split = TW_NONE;
    tw_status status = self.side_from && segments->along ? insert_all(&self) : TW_NO_MEMORY;
    tw_free(self.side_from);
    tw_free(self.crossed);
    tw_free(self.rim);
    tw_free(self.gaps);
    return status;
}

tw_status tw_mesh_constrain(tw_context *context, const tw_mesh *mesh, size_t count, const int32_t *ends,
                            bool snaps, tw_mesh **out)
{
    tw_segments segments = {.count = count, .ends = ends, .snaps = snaps};
    tw_mesh *copy = tw_mesh_copy_vertices(context, mesh);
    tw_status status = TW_NO_MEMORY;
    if (copy)
        status = tw_mesh_set_triangles(context, copy, (size_t)mesh->triangle_count, mesh->corner, mesh->twin);
    if (status == TW_OK)
        status = tw_insert_segments(context, copy, &segments);
    tw_free(segments.along);
    if (status == TW_FAILED) {
        const int32_t *first = ends + 2 * segments.crossing[0], *second = ends + 2 * segments.crossing[1];
        tw_explain(context, "the breakline from row %d to row %d crosses the one from row %d to row %d",
                   mesh->row[first[0]] + 1, mesh->row[first[1]] + 1, mesh->row[second[0]] + 1,
                   mesh->row[second[1]] + 1);
    }
    if (status == TW_OK)
        status = tw_mesh_sort_triangles(context, copy);
    return tw_mesh_deliver(context, status, copy, out);
}
