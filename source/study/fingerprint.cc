#include "fingerprint.h"

#include "base/text/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>

namespace hb_ns
{
  std::string
  input_fingerprint(const Section &declared, const Mesh &mesh, const std::string &folder)
  {
    Checksum checksum;
    // Without the stamp, so that checkpoints from before it still match.
    add_bytes(checksum,
              write_parameters(declared, folder).substr(std::strlen(format_stamp)));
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

  std::map<std::string, std::string>
  data_checksums(Section declared, const std::string &folder)
  {
    declared.subsection("Mesh") = declared.subsection("Output") = Section();
    std::map<std::string, std::string> checksums;
    for (const std::string &path : declared.paths())
      if (std::error_code unknown; std::filesystem::is_regular_file(path, unknown))
        checksums[std::filesystem::proximate(path, folder, unknown)] =
          file_checksum(path);
    return checksums;
  }

  std::string
  settings_checksum(Section parameters)
  {
    parameters.set("Output/Directory", "", "");
    return text_checksum(write_parameters(parameters, "/"));
  }

  std::string
  state_of_files(const std::vector<std::string> &paths)
  {
    namespace fs = std::filesystem;
    std::set<std::string> states;
    std::error_code unknown;
    const auto add = [&](const fs::path &file) {
      if (fs::is_regular_file(file, unknown))
        states.insert(
          fmt::format("{} {} {}", file.filename().string(), fs::file_size(file, unknown),
                      fs::last_write_time(file, unknown).time_since_epoch().count()));
    };
    for (const fs::path path : paths)
      {
        add(path);
        // Faces' names, and the voxels of a mask.
        for (const char *const companion : {".mdl", ".raw", ".zraw", ".raw.gz"})
          add(fs::path(path).replace_extension(companion));
        for (const fs::path &folder :
             {path, path / "mesh-surfaces", path.parent_path() / "mesh-surfaces"})
          for (const fs::directory_entry &entry : fs::directory_iterator(folder, unknown))
            add(entry);
      }
    return text_checksum(join({states.begin(), states.end()}));
  }

} // namespace hb_ns
