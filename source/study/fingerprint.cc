#include "fingerprint.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

namespace hb_ns
{
  std::string
  input_fingerprint(const Section &declared, const Mesh &mesh, const std::string &folder)
  {
    Checksum checksum;
    add_bytes(checksum, write_parameters(declared, folder));
    // The mesh's files may be large, and what they hold is added below.
    Section others = declared;
    const std::vector<std::string> mesh_files = others.subsection("Mesh").paths();
    for (const std::string &path : declared.paths())
      if (std::filesystem::is_regular_file(path) &&
          std::count(mesh_files.begin(), mesh_files.end(), path) == 0)
        {
          std::ifstream file(path, std::ios::binary);
          add_bytes(checksum, std::string(std::istreambuf_iterator<char>(file), {}));
        }
    add_bytes(checksum, mesh.vertices);
    add_bytes(checksum, mesh.cells);
    for (const Face &face : mesh.faces)
      {
        add_bytes(checksum, face.name);
        add_bytes(checksum, face.triangles);
      }
    return fmt::format("{:016x}", checksum.checksum());
  }
} // namespace hb_ns
