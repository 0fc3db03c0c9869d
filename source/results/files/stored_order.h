#pragma once

#include "mesh/distribute/distributed_mesh.h"

#include <numeric>

/// @file The order in which files hold the vertices, whatever the number of ranks.

namespace hb_ns
{
  /// The mesh's vertices in the order of their input numbers.
  inline std::vector<unsigned int>
  input_order(const Mesh &mesh)
  {
    std::vector<unsigned int> order(mesh.vertices.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](const unsigned int a, const unsigned int b) {
                return mesh.input_numbers[a] < mesh.input_numbers[b];
              });
    return order;
  }

  /// Each vertex's place in that order.
  inline std::vector<unsigned int>
  input_ranks(const std::vector<unsigned int> &order)
  {
    std::vector<unsigned int> ranks(order.size());
    for (unsigned int i = 0; i < order.size(); ++i)
      ranks[order[i]] = i;
    return ranks;
  }

  /// Between the RowShares of the stored vertices and the owned vertices of the same
  /// mesh.
  inline RowExchange
  stored_rows(const Mesh &mesh, const DistributedMesh &distributed)
  {
    std::size_t n_vertices = mesh.vertices.size();
    mpi::broadcast(distributed.communicator(), n_vertices);
    return {distributed.communicator(),
            RowShare(distributed.communicator(), n_vertices).size,
            distributed.scatter(input_ranks(input_order(mesh)), 1)};
  }
} // namespace hb_ns
