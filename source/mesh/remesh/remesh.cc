#include "remesh.h"

#include "remesher.h"

namespace hb_ns
{
  Mesh
  remesh(const Mesh &mesh,
         const BoundaryShape &shape,
         const SizeField &sizes,
         const Walls walls)
  {
    // Each sweep can halve the edges, so few meshes need half as many.
    constexpr unsigned int most_sweeps = 16, n_last_sweeps = 3;
    constexpr double settled_share = 0.004;

    Remesher remesher(mesh, shape, sizes, walls);
    for (unsigned int sweep = 0; sweep < most_sweeps; ++sweep)
      {
        remesher.update_sizes();
        unsigned int n_changes = remesher.split_long_edges();
        remesher.update_sizes();
        n_changes += remesher.collapse_short_edges();
        remesher.swap_edges();
        remesher.move_vertices();
        if (n_changes < settled_share * remesher.mesh.cells.size())
          break;
      }
    for (unsigned int sweep = 0; sweep < n_last_sweeps; ++sweep)
      {
        remesher.mend_slivers();
        remesher.swap_edges();
        remesher.move_vertices();
      }
    return remesher.mesh.as_mesh();
  }
} // namespace hb_ns
