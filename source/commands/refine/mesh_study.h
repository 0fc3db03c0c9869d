#pragma once

#include "results/findings.h"

#include <nlohmann/json.hpp>

namespace hb_ns
{
  /// What the meshes of one vessel gave, from coarse to fine.
  class MeshStudy
  {
  public:
    /// Takes the results on a mesh `ratio` times as fine as the last, and adds
    /// refinement.csv to them.
    void
    add(Findings &findings, double ratio);

    /// Of the finest mesh, if its solve has converged.
    const std::optional<Errors> &
    errors() const
    {
      return levels.back().errors;
    }

    /// All that it knows, to go on from.
    nlohmann::json
    state() const;

    void
    restore(const nlohmann::json &state);

  private:
    struct Reported
    {
      /// Of the open faces, by name, since their order can differ between meshes.
      std::map<std::string, std::pair<FaceRole, FaceSamples>> faces;
      double negligible_drop;
      /// Of the walls.
      std::vector<Point> points;
      std::vector<Triangle> triangles;
      std::vector<float> tawss;
    };

    struct Level
    {
      std::size_t n_cells, n_vertices;
      double ratio;
      std::optional<Errors> difference, errors;
      Scalars scalars;
    };

    static Reported
    reported_in(const Findings &findings);

    static Errors
    difference(const Reported &coarse, const Reported &fine, const Patch &fine_wall);

    std::string
    table() const;

    std::optional<Reported> last;
    std::vector<Level> levels;
  };

} // namespace hb_ns
