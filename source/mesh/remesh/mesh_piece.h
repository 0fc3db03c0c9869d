#pragma once

#include <hb_ns/mesh/mesh.h>

namespace hb_ns
{
  /// The cells and triangles around some vertices of a mesh, which can be changed without
  /// regard to the rest.
  class MeshPiece
  {
  public:
    /// Cuts them out of `whole`. No cell may have `is_free` vertices of two pieces.
    MeshPiece(Mesh &whole, const std::vector<bool> &is_free);

    /// Vertices that were there before keep their numbers in `whole`.
    void
    put_back(Mesh &whole) const;

    Mesh mesh;
    /// By vertex that the piece had at first. The others' cells go on outside it, and
    /// must stay as they are.
    std::vector<bool> is_free;

  private:
    /// Likewise, those in the whole mesh.
    std::vector<unsigned int> numbers;
  };
} // namespace hb_ns
