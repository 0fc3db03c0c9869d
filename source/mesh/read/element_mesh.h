#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

#include <map>

namespace hb_ns
{
  /// The vertices of a cell, or of a polygon in their order around it.
  using Corners = std::vector<unsigned int>;

  /**
   * What the readers of volume meshes fill: cells of any shape, in regions. They are
   * split into tetrahedra at once. Each polygon is cut along the diagonals from its
   * lowest-numbered vertex, so neighbours and faces agree without knowing of each other.
   */
  class ElementMesh
  {
  public:
    struct Region
    {
      std::string name;
      /// -1 if it has only a name.
      int number;
      /// Whether the file itself says so.
      bool is_solid = false;
    };

    /// For a cell that the file puts into none.
    static constexpr unsigned int no_region = -1;

    explicit ElementMesh(const std::string &source = "");

    /// The place in `regions`, which is made if need be. Without a name, the number is
    /// it.
    unsigned int
    region(int number, const std::string &name = "");

    /// The same in `mesh.faces`.
    unsigned int
    face(int number, const std::string &name = "");

    /// A tetrahedron, pyramid, prism or hexahedron, by its 4, 5, 6 or 8 corners. All
    /// vertices must be there by now. A cell of several regions is added for each.
    void
    add_cell(const Corners &corners, unsigned int region);

    /// The sides must all face outwards, or all inwards.
    void
    add_polyhedron(const std::vector<Corners> &sides, unsigned int region);

    void
    add_polygon(const Corners &corners, unsigned int face);

    /// FEniCS and TetGen list every side of every cell, with the label 0 if it has none.
    void
    drop_unmarked_inner_sides();

    Mesh mesh;
    std::vector<Region> regions;
    /// For each of `mesh.cells`.
    std::vector<unsigned int> cell_regions;
    /// Whether the cells had more nodes than corners.
    bool is_quadratic = false;
    /// The number of cells that were no tetrahedra.
    std::size_t n_split = 0;
    /// A warning on how the file was understood, or empty.
    std::string doubt;

  private:
    void
    check_corners(const Corners &corners) const;

    using Label = std::pair<int, std::string>;
    std::map<Label, unsigned int> region_places, face_places;
    /// The vertices that were added inside warped cells, by those cells' vertices.
    std::map<Corners, unsigned int> centres;
  };

  /// The sides of a cell with 4, 5, 6 or 8 corners, in the order that Abaqus numbers
  /// them.
  std::vector<Corners>
  sides_of_cell(const Corners &corners);

  /// Appends the triangles that a cell's side with these corners is cut into.
  void
  split_polygon(const Corners &corners, std::vector<Triangle> &triangles);

  /// The unchecked mesh of the regions in `choice`, which is the entry Mesh/Region.
  Mesh
  choose_regions(ElementMesh elements, const std::string &choice, Log &log);
} // namespace hb_ns
