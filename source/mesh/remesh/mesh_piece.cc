#include "mesh_piece.h"

#include <algorithm>

namespace hb_ns
{
  MeshPiece::MeshPiece(Mesh &whole, const std::vector<bool> &is_free_in_whole)
  {
    constexpr unsigned int absent = -1;
    std::vector<unsigned int> own_numbers(whole.vertices.size(), absent);
    const auto take = [&](auto &elements, auto &taken) {
      const auto first =
        std::stable_partition(elements.begin(), elements.end(), [&](const auto &element) {
          return std::none_of(element.begin(), element.end(),
                              [&](const unsigned int v) { return is_free_in_whole[v]; });
        });
      taken.assign(first, elements.end());
      elements.erase(first, elements.end());
      for (auto &element : taken)
        for (unsigned int &vertex : element)
          {
            if (own_numbers[vertex] == absent)
              {
                own_numbers[vertex] = numbers.size();
                numbers.push_back(vertex);
                is_free.push_back(is_free_in_whole[vertex]);
                mesh.vertices.push_back(whole.vertices[vertex]);
              }
            vertex = own_numbers[vertex];
          }
    };

    mesh.source = whole.source;
    take(whole.cells, mesh.cells);
    for (Face &face : whole.faces)
      take(
        face.triangles,
        mesh.faces.emplace_back(Face{face.name, face.number, false, {}, {}}).triangles);
  }

  void
  MeshPiece::put_back(Mesh &whole) const
  {
    std::vector<unsigned int> places = numbers;
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      if (v < numbers.size())
        whole.vertices[numbers[v]] = mesh.vertices[v];
      else
        {
          places.push_back(whole.vertices.size());
          whole.vertices.push_back(mesh.vertices[v]);
        }

    const auto give = [&](const auto &elements, auto &all) {
      for (const auto &element : elements)
        for (unsigned int &vertex : all.emplace_back(element))
          vertex = places[vertex];
    };
    give(mesh.cells, whole.cells);
    for (std::size_t face = 0; face < mesh.faces.size(); ++face)
      give(mesh.faces[face].triangles, whole.faces[face].triangles);
  }
} // namespace hb_ns
