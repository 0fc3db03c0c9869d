#include "gmsh_model.h"

#include "base/text/text.h"
#include "mesh/read/readers.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>
#include <gmsh.h>

#include <algorithm>
#include <clocale>
#include <numeric>

// Null unless gmsh or the host has brought OpenMP's runtime.
extern "C"
{
  [[gnu::weak]] int
  omp_get_max_threads();
  [[gnu::weak]] void
  omp_set_num_threads(int n_threads);
}

namespace hb_ns
{
  namespace
  {
    class GmshSession
    {
    public:
      GmshSession()
      {
        gmsh::initialize(0, nullptr, /* read the user's settings: */ false);
        gmsh::option::setNumber("General.Terminal", 0);
        gmsh::option::setNumber("General.Verbosity", 1);
        gmsh::option::setNumber("General.NumThreads", 1);
        // Stop meshing on an error but do not throw, which would abort in OpenMP loops.
        gmsh::option::setNumber("General.AbortOnError", 1);
        gmsh::logger::start();
      }

      GmshSession(const GmshSession &) = delete;
      GmshSession &
      operator=(const GmshSession &) = delete;

      ~GmshSession()
      {
        gmsh::logger::stop();
        gmsh::clear();
        gmsh::finalize();
        std::setlocale(LC_NUMERIC, former_locale.c_str());
        if (omp_set_num_threads != nullptr)
          omp_set_num_threads(former_thread_limit);
      }

    private:
      // gmsh changes these for the whole process.
      std::string former_locale = std::setlocale(LC_NUMERIC, nullptr);
      int former_thread_limit =
        omp_get_max_threads != nullptr ? omp_get_max_threads() : 1;
    };

    std::string
    first_gmsh_error()
    {
      std::vector<std::string> messages;
      gmsh::logger::get(messages);
      for (const std::string &message : messages)
        if (starts_with(message, "Error"))
          return excerpt(trim(message.substr(message.find(':') + 1)));
      return "";
    }

    /// The corners of the simplices on one entity, or on all if `entity` is -1.
    template <std::size_t n_corners>
    void
    append_simplices(const int entity,
                     const std::vector<std::size_t> &sorted_tags,
                     const Mesh &mesh,
                     std::vector<std::array<unsigned int, n_corners>> &simplices)
    {
      const bool is_dense = sorted_tags.back() - sorted_tags[0] + 1 == sorted_tags.size();
      const auto vertex = [&](const std::size_t tag) -> unsigned int {
        return is_dense ? tag - sorted_tags[0]
                        : std::lower_bound(sorted_tags.begin(), sorted_tags.end(), tag) -
                            sorted_tags.begin();
      };
      std::vector<int> types;
      std::vector<std::vector<std::size_t>> elements, nodes;
      gmsh::model::mesh::getElements(types, elements, nodes, n_corners - 1, entity);
      for (std::size_t t = 0; t < types.size(); ++t)
        {
          std::string name;
          std::vector<double> reference_points;
          int dimension = 0, order = 0, n_nodes = 0, n_primary = 0;
          gmsh::model::mesh::getElementProperties(types[t], name, dimension, order,
                                                  n_nodes, reference_points, n_primary);
          if (n_primary != n_corners)
            reject_element(mesh.source, lower_case(split(name, ' ')[0]),
                           mesh.vertices.at(vertex(nodes[t].at(0))));
          for (std::size_t first = 0; first < nodes[t].size(); first += n_nodes)
            std::transform(&nodes[t][first], &nodes[t][first] + n_corners,
                           simplices.emplace_back().begin(), vertex);
        }
    }
  } // namespace

  Mesh
  with_gmsh(const std::string &failure,
            const std::string &remedy,
            const std::function<Mesh()> &work)
  {
    const GmshSession session;
    std::string error;
    try
      {
        Mesh mesh = work();
        if (first_gmsh_error().empty())
          return mesh;
      }
    catch (const InputError &)
      {
        if (first_gmsh_error().empty())
          throw;
      }
    catch (...)
      {
        // gmsh and OpenCASCADE throw types of their own.
        error = "internal error";
      }
    throw InputError(fmt::format("{} (gmsh: {}). {}", failure,
                                 first_gmsh_error().empty() ? error : first_gmsh_error(),
                                 remedy));
  }

  void
  generate_elements(const std::function<double(const Point &)> &size,
                    const ShapePart part)
  {
    gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
    gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
    // The default spends most of the time on placing the points of curves exactly.
    gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-4);
    gmsh::option::setNumber("Mesh.OptimizeThreshold", 0.4);
    // From 4.9 on, gmsh passes its own size too, and leaves it to us to take the smaller.
    gmsh::model::mesh::setSizeCallback(
      [size](int, int, double x, double y, double z, auto... own_size) {
        return std::min({size({{x, y, z}}), own_size...});
      });
    gmsh::model::mesh::generate(part == ShapePart::volume ? 3 : 2);
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, 3);
    if (part == ShapePart::volume && types.empty())
      gmsh::logger::write("no tetrahedra", "error");
  }

  Mesh
  extract_mesh(const std::vector<SurfaceGroup> &groups, const std::string &source)
  {
    std::vector<std::size_t> tags;
    std::vector<double> coordinates, parametric;
    gmsh::model::mesh::getNodes(tags, coordinates, parametric, -1, -1, false, false);
    std::vector<std::size_t> order(tags.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](const auto a, const auto b) { return tags[a] < tags[b]; });
    std::sort(tags.begin(), tags.end());

    Mesh mesh;
    mesh.source = source;
    if (tags.empty())
      return mesh;
    for (const std::size_t n : order)
      mesh.vertices.push_back(
        {{coordinates[3 * n], coordinates[3 * n + 1], coordinates[3 * n + 2]}});
    append_simplices(-1, tags, mesh, mesh.cells);
    for (const SurfaceGroup &group : groups)
      {
        Face face;
        face.name = group.name;
        face.number = group.number;
        for (const int surface : group.surfaces)
          append_simplices(surface, tags, mesh, face.triangles);
        mesh.faces.push_back(std::move(face));
      }
    return mesh;
  }
} // namespace hb_ns
