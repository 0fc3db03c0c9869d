#include "mesh/generate/gmsh_model.h"
#include "readers.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/text/text.h>
#include <hb_ns/base/text/text_file.h>

#include <gmsh.h>

#include <filesystem>
#include <set>

namespace hb_ns
{
  namespace
  {
    /// gmsh runs a script that lies beside a mesh as NAME.opt; a lone link has none.
    class LoneLink
    {
    public:
      explicit LoneLink(const std::string &file)
      {
        std::error_code error;
        folder = std::filesystem::temp_directory_path(error) / "hb_ns-XXXXXX";
        if (!mkdtemp(folder.data()))
          throw InputError("Cannot make the folder " + folder +
                           ". Set TMPDIR to a writable one.");
        std::filesystem::create_symlink(std::filesystem::absolute(file), path(), error);
      }

      LoneLink(const LoneLink &) = delete;
      LoneLink &
      operator=(const LoneLink &) = delete;

      ~LoneLink()
      {
        std::error_code ignored;
        std::filesystem::remove_all(folder, ignored);
      }

      std::string
      path() const
      {
        return folder + "/mesh.msh";
      }

    private:
      std::string folder;
    };

    SurfaceGroup
    named_group(const int number, const std::vector<int> &surfaces)
    {
      std::string name;
      gmsh::model::getPhysicalName(2, number, name);
      return {name.empty() ? std::to_string(number) : decode_text(name, name), number,
              surfaces};
    }

    std::vector<SurfaceGroup>
    physical_groups()
    {
      gmsh::vectorpair physicals;
      gmsh::model::getPhysicalGroups(physicals, 2);
      std::vector<SurfaceGroup> groups;
      for (const auto &[dimension, number] : physicals)
        {
          std::vector<int> surfaces;
          gmsh::model::getEntitiesForPhysicalGroup(dimension, number, surfaces);
          groups.push_back(named_group(number, surfaces));
        }
      return groups;
    }

    std::vector<SurfaceGroup>
    one_group_per_surface()
    {
      gmsh::vectorpair surfaces;
      gmsh::model::getEntities(surfaces, 2);
      std::vector<SurfaceGroup> groups;
      for (const auto &surface : surfaces)
        groups.push_back(named_group(surface.second, {surface.second}));
      return groups;
    }

    bool
    share_a_surface(const std::vector<SurfaceGroup> &groups)
    {
      std::set<int> seen;
      for (const SurfaceGroup &group : groups)
        for (const int surface : group.surfaces)
          if (!seen.insert(surface).second)
            return true;
      return false;
    }

    bool
    has_curved_cells()
    {
      constexpr int linear_tetrahedron = 4;
      std::vector<int> types;
      gmsh::model::mesh::getElementTypes(types, 3);
      return !types.empty() && types != std::vector{linear_tetrahedron};
    }
  } // namespace

  Mesh
  read_gmsh_file(const std::string &file, Log &log)
  {
    // gmsh would run anything else as a script.
    const std::string start = read_file_start(file, 32);
    const std::vector<std::string> header = split_words(start);
    if (!starts_with(start, "$MeshFormat") || header.size() < 2)
      throw InputError(
        file + " is no gmsh mesh: it does not start with $MeshFormat. Save it from "
               "gmsh in format 2.2 or 4.1.");
    const std::vector<std::string> end = split_words(read_file_end(file));
    if (end.empty() || !contains(end.back(), "$End"))
      throw InputError(file +
                       " is truncated: its end is missing. Copy or export it again.");

    const LoneLink link(file);
    return with_gmsh(
      file + " cannot be read",
      "Mesh the volume, put it in a physical group, and save it again.", [&] {
        gmsh::open(link.path());
        std::vector<SurfaceGroup> groups = physical_groups();
        if (starts_with(header[1], "2") && share_a_surface(groups))
          {
            // Converters give all triangles one surface; only their physical tags differ.
            gmsh::clear();
            gmsh::option::setNumber("Mesh.SwitchElementTags", 1);
            gmsh::open(link.path());
            groups.clear();
          }
        Mesh mesh = extract_mesh(groups.empty() ? one_group_per_surface() : groups, file);
        if (has_curved_cells())
          warn_of_quadratic_cells(file, log);
        return mesh;
      });
  }
} // namespace hb_ns
