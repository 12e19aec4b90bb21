/* Predicates, Delaunay and constrained triangulations, against integer arithmetic. */
#include "mesh/neighbours.h"
#include "mesh_support.h"

#include <string.h>

static void integers_match_small_determinants(void)
{
    for (int trial = 0; trial < 5000; trial++) {
        int64_t x[4], y[4], expected = 0;
        tw_point p[4];
        int range = trial % 2 ? 4 : 9000, scale = below(1150) - 1070;
        for (int i = 0; i < 4; i++) {
            x[i] = below(range) - range / 2;
            y[i] = below(range) - range / 2;
            p[i] = (tw_point){ldexp((double)x[i] + 0x1p40 * (trial % 3), scale), ldexp((double)y[i], scale)};
        }
        int64_t area = 0;
        for (int i = 0; i < 3; i++) {
            int j = (i + 1) % 3, k = (i + 2) % 3;
            int64_t minor = (x[j] - x[3]) * (y[k] - y[3]) - (y[j] - y[3]) * (x[k] - x[3]);
            expected += ((x[i] - x[3]) * (x[i] - x[3]) + (y[i] - y[3]) * (y[i] - y[3])) * minor;
            area += minor;
        }
        int exponent;
        double leading = tw_exact_area(p[0], p[1], p[2], &exponent);
        CHECK(ldexp(leading, exponent - 2 * scale) == (double)area);
        CHECK(tw_exact_circle(p[0], p[1], p[2], p[3]) == (expected > 0) - (expected < 0));
    }
}

static void filters_match_integers(void)
{
    for (int trial = 0; trial < 20000; trial++) {
        tw_point p[4], q[3];
        double radius = ldexp(1, below(300) - 200), centre = radius * below(3), slope = uniform();
        for (int i = 0; i < 4; i++) {
            double angle = (i + uniform()) * (trial % 2 ? 1.5 : 1e-5), x = radius * uniform();
            p[i] = (tw_point){centre + radius * cos(angle), radius * sin(angle)};
            q[i % 3] = (tw_point){x, slope * x + centre};
        }
        int side = tw_exact_circle(p[0], p[1], p[2], p[3]), exponent;
        CHECK(side == 0 || tw_in_circle(p[0], p[1], p[2], p[3]) == (side > 0));
        double area = tw_exact_area(q[0], q[1], q[2], &exponent);
        CHECK(tw_orientation(q[0], q[1], q[2]) == (area > 0) - (area < 0));
        CHECK(fabs(tw_doubled_area(q[0], q[1], q[2]) - ldexp(area, exponent)) <=
              1e-14 * fabs(ldexp(area, exponent)));
    }
}

static bool is_delaunay(const tw_mesh *mesh)
{
    bool delaunay = is_sound(mesh) && covers_hull(mesh);
    for (int32_t e = 0; e < mesh->edge_count; e++)
        delaunay &= is_locally_delaunay(mesh, mesh->left_side[e]);
    return delaunay;
}

static bool are_same(const tw_mesh *a, const tw_mesh *b)
{
    bool same = a->vertex_count == b->vertex_count && a->triangle_count == b->triangle_count;
    for (int32_t v = 0; same && v < a->vertex_count; v++)
        same = tw_point_equal(tw_mesh_point(a, v), tw_mesh_point(b, v));
    return same && memcmp(a->corner, b->corner, 3 * (size_t)a->triangle_count * sizeof *a->corner) == 0;
}

static void check_sites(int count, double *x)
{
    double *y = x + count;
    context.threads = 1;
    tw_mesh *mesh = need(tw_mesh_delaunay(&context, (size_t)count, x, y, &mesh), &mesh);
    CHECK(is_delaunay(mesh) && mesh->vertex_count + mesh->repeat_count == count);
    for (int32_t v = 0; v < mesh->vertex_count; v++)
        CHECK(tw_point_equal(tw_mesh_point(mesh, v), (tw_point){x[mesh->row[v]], y[mesh->row[v]]}));
    for (const tw_repeat *r = mesh->repeats; r != NULL && r < mesh->repeats + mesh->repeat_count; r++)
        CHECK(r->row > mesh->row[r->vertex] &&
              tw_point_equal(tw_mesh_point(mesh, r->vertex), (tw_point){x[r->row], y[r->row]}));

    for (int i = 1; i < count; i++) {
        int j = below(i + 1);
        tw_point moved = {x[i], y[i]};
        x[i] = x[j];
        y[i] = y[j];
        x[j] = moved.x;
        y[j] = moved.y;
    }
    context.threads = 3;
    tw_mesh *shuffled = need(tw_mesh_delaunay(&context, (size_t)count, x, y, &shuffled), &shuffled);
    CHECK(are_same(mesh, shuffled));
    tw_release(shuffled);
    tw_release(mesh);
    tw_free(x);
}

static void all_kinds_of_sites_are_triangulated(void)
{
    const double placings[][2] = {{1, 0}, {1e-9, 0}, {1e9, 0}, {1, 1e7}, {1e-40, 0}, {1e45, 0}};
    for (int kind = 0; kind < KINDS; kind++) {
        for (int count = 4; count < 40; count++)
            check_sites(count, make_sites(kind, count, 1, 0));
        for (int i = 0; i < 6; i++)
            check_sites(400, make_sites(kind, 400, placings[i][0], placings[i][1]));
    }
    check_sites(17000, make_sites(FAN, 17000, 1, 0));
    check_sites(40000, make_sites(SPARSE_LATTICE, 40000, 1, 0));

    /* One far site crowds the rest into a cell; so do many copies of one site. */
    double *x = make_sites(UNIFORM, 70000, 1, 0);
    for (int i = 0; i < 34000; i++)
        x[i] = x[70000 + i] = 1e6;
    check_sites(70000, x);
}

static bool lies_on(const tw_mesh *mesh, int32_t vertex, const int32_t ends[2])
{
    tw_point a = tw_mesh_point(mesh, ends[0]), b = tw_mesh_point(mesh, ends[1]),
             p = tw_mesh_point(mesh, vertex);
    return vertex == ends[0] || vertex == ends[1] ||
           (tw_orientation(a, b, p) == 0 && tw_point_before(a, p) == tw_point_before(p, b));
}

static void check_constrained(const tw_mesh *mesh, int count, const int32_t *ends)
{
    CHECK(is_sound(mesh) && covers_hull(mesh));
    for (int i = 0; i < count; i++) {
        int pieces = 0, vertices = 0;
        for (int32_t v = 0; v < mesh->vertex_count; v++)
            vertices += lies_on(mesh, v, ends + 2 * i);
        for (int32_t e = 0; e < mesh->edge_count; e++)
            pieces += lies_on(mesh, tw_side_start(mesh, mesh->left_side[e]), ends + 2 * i) &&
                      lies_on(mesh, tw_side_end(mesh, mesh->left_side[e]), ends + 2 * i);
        CHECK(pieces == vertices - 1);
    }
    for (int32_t e = 0; e < mesh->edge_count; e++) {
        int32_t side = mesh->left_side[e];
        bool excused = is_locally_delaunay(mesh, side);
        for (int i = 0; i < count && !excused; i++)
            excused = lies_on(mesh, tw_side_start(mesh, side), ends + 2 * i) &&
                      lies_on(mesh, tw_side_end(mesh, side), ends + 2 * i);
        CHECK(excused);
    }
}

static void segments_become_edges(int kind, int site_count)
{
    enum { TRIES = 40 };
    tw_mesh *plain = make_mesh(kind, site_count, 1, 0), *mesh;
    int32_t ends[2 * TRIES];
    int count = 0;
    for (int i = 0; i < TRIES; i++) {
        ends[2 * count] = below(plain->vertex_count);
        ends[2 * count + 1] = below(plain->vertex_count);
        if (tw_mesh_constrain(&context, plain, (size_t)count + 1, ends, true, &mesh) == TW_OK)
            CHECK(is_sound(mesh) && covers_hull(mesh));
        tw_release(mesh);
        if (tw_mesh_constrain(&context, plain, (size_t)count + 1, ends, false, &mesh) == TW_OK)
            count++;
        tw_release(mesh);
    }
    CHECK(count > 0);
    check_constrained(need(tw_mesh_constrain(&context, plain, (size_t)count, ends, false, &mesh), &mesh),
                      count, ends);
    tw_release(mesh);
    tw_release(plain);
}

static void neighbours_are_the_edges(int count)
{
    tw_mesh *mesh = make_mesh(UNIFORM, count, 1, 0);
    tw_neighbours neighbours;
    CHECK(tw_neighbours_build(&context, mesh, &neighbours) == TW_OK);
    CHECK(neighbours.start[0] == 0 && neighbours.start[mesh->vertex_count] == 2 * mesh->edge_count);
    for (int32_t i = 0; i < 2 * mesh->edge_count; i++) {
        int32_t p = tw_side_start(mesh, mesh->left_side[i / 2]),
                q = tw_side_end(mesh, mesh->left_side[i / 2]);
        int found = 0;
        for (int32_t k = neighbours.start[i % 2 ? p : q]; k < neighbours.start[(i % 2 ? p : q) + 1]; k++)
            found += neighbours.vertex[k] == (i % 2 ? q : p);
        CHECK(found == 1);
    }
    tw_neighbours_free(&neighbours);
    tw_release(mesh);
}

/* A header, then lines that start with x and y. */
static void check_file(const char *path)
{
    enum { MOST = 1000 };
    tw_point sites[MOST];
    char line[256], *rest;
    int count = -1;
    FILE *file = fopen(path, "r");
    for (; file && count < MOST && fgets(line, sizeof line, file); count++)
        if (count >= 0) {
            sites[count].x = strtod(line, &rest);
            sites[count].y = strtod(rest + 1, NULL);
        }
    CHECK(file && fclose(file) == 0 && count >= 3);
    for (int power = -9; power <= 9 && count >= 3; power += 3) {
        double *x = tw_allocate(&context, 2 * (size_t)count, sizeof *x);
        for (int i = 0; i < count; i++) {
            x[i] = sites[i].x * pow(10, power);
            x[count + i] = sites[i].y * pow(10, power);
        }
        check_sites(count, x);
    }
}

/* With a file of sites as its argument, this checks only the mesh of those. */
int main(int argument_count, char **arguments)
{
    tw_context_init(&context);
    if (argument_count > 1) {
        check_file(arguments[1]);
        return failures != 0;
    }
    integers_match_small_determinants();
    filters_match_integers();
    all_kinds_of_sites_are_triangulated();
    for (int trial = 0; trial < 6 * KINDS; trial++)
        segments_become_edges(trial % KINDS, 8 + below(120));
    neighbours_are_the_edges(50);
    neighbours_are_the_edges(40000);
    CHECK(context.bytes_in_use == 0);
    tw_context_finish(&context);
    return failures != 0;
}
