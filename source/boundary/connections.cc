#include "boundary_conditions.h"
#include "mesh/geometry.h"
#include "mesh/pieces.h"

#include <fmt/core.h>

#include <algorithm>

namespace hb_ns
{
  void
  BoundaryConditions::warn_of_split_caps(Log &log) const
  {
    for (unsigned int face = 0; face < patches.size(); ++face)
      if (role(face) == FaceRole::velocity || role(face) == FaceRole::outlet)
        if (const std::string pieces = patches[face].separate_pieces(); !pieces.empty())
          log.warn(fmt::format("{} Its {} condition holds for them together. If they are "
                               "different vessels, give each a label of its own.",
                               pieces, types[face]));
  }

  void
  BoundaryConditions::require_ways_out(const Section &boundaries) const
  {
    const Pieces pieces(mesh->vertices.size(), mesh->cells);
    if (pieces.size() == 1)
      return;
    std::vector<bool> has_outlet(pieces.size());
    std::vector<Point> normals(mesh->vertices.size());
    std::vector<const Patch *> inlets(pieces.size());
    for (unsigned int face = 0; face < patches.size(); ++face)
      for (unsigned int v = 0; v < patches[face].vertices.size(); ++v)
        if (const unsigned int vertex = patches[face].vertices[v];
            role(face) == FaceRole::outlet)
          has_outlet[pieces.of_vertex[vertex]] = true;
        else if (role(face) == FaceRole::velocity)
          {
            normals[vertex] += patches[face].vertex_normals[v];
            inlets[pieces.of_vertex[vertex]] = &patches[face];
          }

    constexpr unsigned int n_instants = 17;
    std::vector<double> worst(pieces.size()), throughput(pieces.size());
    for (unsigned int i = 0; i < n_instants; ++i)
      {
        const std::vector<Point> velocity = driven.at(cycle_length * i / n_instants);
        std::vector<double> net(pieces.size()), gross(pieces.size());
        for (unsigned int v = 0; v < velocity.size(); ++v)
          {
            const unsigned int vertex = driven.vertices()[v],
                               piece = pieces.of_vertex[vertex];
            net[piece] += dot(velocity[v], normals[vertex]);
            gross[piece] += norm(velocity[v]) * norm(normals[vertex]) / 2;
          }
        for (unsigned int piece = 0; piece < pieces.size(); ++piece)
          {
            worst[piece] = std::max(worst[piece], std::abs(net[piece]));
            throughput[piece] = std::max(throughput[piece], gross[piece]);
          }
      }
    for (unsigned int piece = 0; piece < pieces.size(); ++piece)
      if (!has_outlet[piece] && worst[piece] > 0.01 * throughput[piece])
        boundaries.reject(
          fmt::format("The flow through '{}' cannot leave: {} is in {} pieces, and the "
                      "one at {} {} has "
                      "no outlet. Give it one, or mesh again so that the pieces share "
                      "their vertices.",
                      inlets[piece]->name, mesh->source, pieces.size(),
                      format_point(mesh->vertices[pieces.first_vertices[piece]]),
                      units.label(dimensions::length)));
  }
} // namespace hb_ns
