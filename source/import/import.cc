#include "imported_case.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/import/import.h>
#include <hb_ns/mesh/read/files.h>

#include <fmt/core.h>

#include <filesystem>

namespace hb_ns
{
  namespace
  {
    /// Empty if the folder has no such file.
    std::string
    only_file(const std::string &folder, const std::string &ending)
    {
      const std::vector<std::string> files = files_in(folder, {ending});
      if (files.size() > 1)
        throw InputError(fmt::format(
          "There are several cases: {}. Name one of these files.", join(files)));
      return files.empty() ? "" : files[0];
    }

    ImportedCase
    import_mesh_at(const std::filesystem::path &path)
    {
      std::error_code error;
      for (const char *inner : {"mesh-complete", "mesh"})
        if (std::filesystem::is_directory(path / inner, error))
          return import_bare_mesh(path, inner);
      // A mesh alone has no case's folder, and an absolute path works from every one.
      auto mesh = std::filesystem::absolute(path, error).lexically_normal();
      if (!mesh.has_filename())
        mesh = mesh.parent_path();
      return import_bare_mesh(mesh.parent_path(), mesh);
    }

    ImportedCase
    import_any(const std::string &path)
    {
      std::error_code error;
      std::string file = path;
      if (std::filesystem::is_directory(path, error))
        {
          file = only_file(path, ".svpre");
          for (const char *ending : {"solver.xml", "solver.inp", ".xml"})
            if (file.empty())
              file = only_file(path, ending);
        }
      if (ends_with(lower_case(file), ".inp"))
        {
          const std::string svpre =
            only_file(std::filesystem::path(file).parent_path(), ".svpre");
          if (svpre.empty())
            throw InputError(
              file + " has no .svpre file beside it, which names the faces. Put it "
                     "there, or give the mesh alone.");
          file = svpre;
        }

      const bool is_xml = ends_with(lower_case(file), ".xml");
      if (!is_xml && !ends_with(lower_case(file), ".svpre"))
        return import_mesh_at(path);
      ImportedCase imported =
        is_xml ? import_svmultiphysics(file) : import_svsolver(file);
      complete_from_mesh(imported);
      return imported;
    }
  } // namespace

  std::string
  import_case(const std::string &path, Log &log)
  {
    const ImportedCase imported = import_any(path);
    for (const std::string &omission : imported.omissions)
      log.warn("Not imported: " + omission);
    return format_case(imported);
  }

} // namespace hb_ns
