// Times CGAL's Delaunay triangulation of a file of raw (x, y) doubles. Prints the best seconds of several
// runs, the number of triangles and the total length of the edges.
#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <chrono>
#include <cstdio>
#include <fstream>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Triangulation = CGAL::Delaunay_triangulation_2<Kernel>;

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    std::ifstream file(arguments[1], std::ios::binary);
    std::vector<Kernel::Point_2> sites;
    for (double site[2]; file.read(reinterpret_cast<char *>(site), sizeof site);)
        sites.emplace_back(site[0], site[1]);

    Triangulation mesh;
    double best = HUGE_VAL, length = 0;
    for (int runs = std::atoi(arguments[2]); runs > 0; runs--) {
        mesh.clear();
        auto start = std::chrono::steady_clock::now();
        mesh.insert(sites.begin(), sites.end());
        best =
            std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    for (const auto &edge : mesh.finite_edges())
        length += std::sqrt(mesh.segment(edge).squared_length());
    std::printf("%.6f %zu %.17g\n", best, mesh.number_of_faces(), length);
}
