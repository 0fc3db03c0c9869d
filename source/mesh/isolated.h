#pragma once

#include <hb_ns/base/log.h>
#include <hb_ns/mesh/mesh.h>

#include <functional>

namespace hb_ns
{
  /**
   * Runs `work` in a process of its own, since meshers and readers can hang or crash on
   * bad geometry. That becomes the InputError "`failure`: (the cause). `remedy`". The
   * limit is on processor time, so that a busy machine gives the same mesh. `log` hears
   * of long work.
   */
  Mesh
  isolated(const std::function<Mesh()> &work,
           double seconds,
           const std::string &failure,
           const std::string &remedy,
           Log *log = nullptr);

  class ElementMesh;

  /// The same for a library that reads the `n_bytes` of a volume mesh.
  ElementMesh
  read_isolated(const std::string &file,
                std::size_t n_bytes,
                const std::function<ElementMesh()> &read);
} // namespace hb_ns
