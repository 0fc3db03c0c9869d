#include "editable_mesh.h"

#include <algorithm>
#include <utility>

namespace hb_ns
{
  EditableMesh::EditableMesh(const Mesh &mesh)
  {
    outline.source = mesh.source;
    for (const Point &vertex : mesh.vertices)
      add_vertex(vertex);
    replace({}, mesh.cells);
    for (const Face &face : mesh.faces)
      {
        const unsigned int outside = first_outside + outline.faces.size();
        outline.faces.push_back({face.name, face.number, false, {}, {}});
        for (const auto &[a, b, c] : face.triangles)
          replace({}, {{a, b, c, outside}});
      }
  }

  Mesh
  EditableMesh::as_mesh() const
  {
    Mesh mesh = outline;
    mesh.vertices = points;
    for (unsigned int c = 0; c < cells.size(); ++c)
      if (const Tetrahedron &cell = cells[c]; is_removed(c))
        continue;
      else if (is_triangle(cell))
        mesh.faces[face_of(cell)].triangles.push_back({cell[0], cell[1], cell[2]});
      else
        mesh.cells.push_back(cell);
    return mesh;
  }

  unsigned int
  EditableMesh::add_vertex(const Point &point)
  {
    points.push_back(point);
    around.emplace_back();
    listed_in.push_back(0);
    return points.size() - 1;
  }

  void
  EditableMesh::remove_last_vertex()
  {
    points.pop_back();
    around.pop_back();
    listed_in.pop_back();
  }

  void
  EditableMesh::find_shell(const unsigned int a,
                           const unsigned int b,
                           Numbers &shell) const
  {
    // Without a branch, which no predictor could learn.
    shell.resize(around[a].size());
    std::size_t size = 0;
    for (const unsigned int cell : around[a])
      {
        shell[size] = cell;
        size += has(cells[cell], b) ? 1 : 0;
      }
    shell.resize(size);
  }

  inline EditableMesh::Numbers::iterator
  EditableMesh::list_once(const unsigned int vertex,
                          const unsigned int search,
                          const Numbers::iterator first,
                          const Numbers::iterator end) const
  {
    *end = vertex;
    const bool is_new = is_outside(vertex)
                          ? std::find(first, end, vertex) == end
                          : std::exchange(listed_in[vertex], search) != search;
    return end + static_cast<int>(is_new);
  }

  void
  EditableMesh::find_corners(const Numbers &some_cells, Numbers &corners) const
  {
    corners.resize(4 * some_cells.size());
    const unsigned int search = ++n_searches;
    auto end = corners.begin();
    for (const unsigned int cell : some_cells)
      for (const unsigned int vertex : cells[cell])
        end = list_once(vertex, search, corners.begin(), end);
    corners.erase(end, corners.end());
  }

  void
  EditableMesh::find_boundary_corners(const Numbers &some_cells, Numbers &corners) const
  {
    corners.resize(3 * some_cells.size());
    const unsigned int search = ++n_searches;
    auto end = corners.begin();
    for (const unsigned int cell : some_cells)
      if (is_triangle(cells[cell]))
        for (unsigned int i = 0; i < 3; ++i)
          end = list_once(cells[cell][i], search, corners.begin(), end);
    corners.erase(end, corners.end());
  }

  const EditableMesh::Numbers &
  EditableMesh::replace(const Numbers &old_cells,
                        const std::vector<Tetrahedron> &new_cells)
  {
    for (const unsigned int cell : old_cells)
      {
        for (const unsigned int vertex : cells[cell])
          if (!is_outside(vertex))
            {
              Numbers &list = around[vertex];
              *std::find(list.begin(), list.end(), cell) = list.back();
              list.pop_back();
            }
        cells[cell].fill(first_outside);
        gaps.push_back(cell);
      }
    added.clear();
    for (const Tetrahedron &corners : new_cells)
      {
        if (gaps.empty())
          {
            gaps.push_back(cells.size());
            cells.emplace_back();
          }
        const unsigned int cell = added.emplace_back(gaps.back());
        gaps.pop_back();
        cells[cell] = corners;
        for (const unsigned int vertex : corners)
          if (!is_outside(vertex))
            around[vertex].push_back(cell);
      }
    return added;
  }
} // namespace hb_ns
