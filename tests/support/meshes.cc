#include "mesh/load.h"

#include <support/meshes.h>

#include <fmt/core.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace hb_ns::tests
{
  namespace
  {
    std::string
    data_array(const char *type,
               const char *name,
               const std::string &values,
               const int n_components = 1)
    {
      return fmt::format("<DataArray type='{}' Name='{}' NumberOfComponents='{}' "
                         "format='ascii'>\n{}</DataArray>\n",
                         type, name, n_components, values);
    }

    /// The points, and the connectivity and offsets of `elements`, as VTK XML.
    template <typename Element>
    std::pair<std::string, std::string>
    vtk_arrays(const std::vector<Point> &points, const std::vector<Element> &elements)
    {
      std::string coordinates, corners, offsets;
      for (const Point &point : points)
        coordinates += fmt::format("{} {} {}\n", point[0], point[1], point[2]);
      for (std::size_t e = 0; e < elements.size(); ++e)
        {
          for (const unsigned int vertex : elements[e])
            corners += fmt::format("{} ", vertex);
          offsets += fmt::format("{}\n", (e + 1) * elements[e].size());
        }
      return {"<Points>" + data_array("Float64", "Points", coordinates, 3) + "</Points>",
              data_array("Int32", "connectivity", corners) +
                data_array("Int32", "offsets", offsets)};
    }
  } // namespace

  Mesh
  load_mesh(Section &section, Log &log, const std::vector<std::string> &wanted_faces)
  {
    section.declare(mesh_entries());
    MeshSource source(section, Units(), log, wanted_faces);
    Mesh mesh = source.mesh(log);
    source.describe(mesh, log);
    return mesh;
  }

  Mesh
  mesh_from(const std::string &settings, Log &log)
  {
    Section section = parse_parameters(settings, "mesh.prm");
    return load_mesh(section, log);
  }

  Mesh
  mesh_from(const std::string &settings)
  {
    Log log;
    return mesh_from(settings, log);
  }

  Mesh
  pipe_mesh(const double radius, const double length, const double cell_size)
  {
    return mesh_from(fmt::format(
      "set Shape = pipe\nset Radius = {}\nset Length = {}\nset Cell size = {}", radius,
      length, cell_size));
  }

  Mesh
  bifurcation_mesh(const double cell_size)
  {
    return mesh_from(fmt::format(
      "set Shape = tree\nset Cell size = {}\nset Segments = 0 0 0, 0 0 2, 0.5; "
      "0 0 2, 1.2 0 3.6, 0.4; 0 0 2, -1.2 0 3.6, 0.35",
      cell_size));
  }

  const Face &
  face_named(const Mesh &mesh, const std::string &name)
  {
    for (const Face &face : mesh.faces)
      if (face.name == name)
        return face;
    throw std::runtime_error("The mesh has no face " + name);
  }

  double
  total_volume(const Mesh &mesh)
  {
    double volume = 0;
    for (const Tetrahedron &cell : mesh.cells)
      volume += mesh.volume(cell);
    return volume;
  }

  void
  write_surface(const Mesh &mesh, const std::string &file, int first)
  {
    std::map<unsigned int, unsigned int> numbers;
    std::vector<Point> points;
    std::vector<Triangle> triangles;
    std::string labels;
    for (const Face &face : mesh.faces)
      {
        for (Triangle triangle : face.triangles)
          {
            for (unsigned int &vertex : triangle)
              {
                if (numbers.emplace(vertex, points.size()).second)
                  points.push_back(mesh.vertices[vertex]);
                vertex = numbers[vertex];
              }
            triangles.push_back(triangle);
            labels += fmt::format("{}\n", first);
          }
        ++first;
      }
    const auto [coordinates, cells] = vtk_arrays(points, triangles);
    std::ofstream(file) << fmt::format(
      "<VTKFile type='PolyData' version='0.1'><PolyData><Piece NumberOfPoints='{}' "
      "NumberOfPolys='{}'>"
      "<CellData>{}</CellData>{}<Polys>{}</Polys></Piece></PolyData></VTKFile>\n",
      points.size(), triangles.size(), data_array("Int32", "ModelFaceID", labels),
      coordinates, cells);
  }

  void
  write_mesh_complete(const Mesh &mesh, const std::string &folder)
  {
    std::filesystem::create_directories(folder + "/mesh-surfaces");
    std::string types;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      types += "10\n";
    const auto [coordinates, cells] = vtk_arrays(mesh.vertices, mesh.cells);
    std::ofstream(folder + "/mesh-complete.mesh.vtu") << fmt::format(
      "<VTKFile type='UnstructuredGrid' version='0.1'><UnstructuredGrid><Piece "
      "NumberOfPoints='{}' "
      "NumberOfCells='{}'>{}<Cells>{}{}</Cells></Piece></UnstructuredGrid></VTKFile>\n",
      mesh.vertices.size(), mesh.cells.size(), coordinates, cells,
      data_array("UInt8", "types", types));

    Mesh one_face = mesh;
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
      {
        one_face.faces = {mesh.faces[f]};
        write_surface(one_face, folder + "/mesh-surfaces/" + mesh.faces[f].name + ".vtp",
                      f + 1);
      }
  }

  void
  write_msh(const Mesh &mesh, const std::string &file)
  {
    std::string names, nodes, elements;
    std::size_t n_elements = 0;
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      nodes += fmt::format("{} {} {} {}\n", v + 1, mesh.vertices[v][0],
                           mesh.vertices[v][1], mesh.vertices[v][2]);
    // Like a converter, this gives every element the same geometrical entity.
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
      {
        names += fmt::format("2 {} \"{}\"\n", f + 1, mesh.faces[f].name);
        for (const auto &[a, b, c] : mesh.faces[f].triangles)
          elements += fmt::format("{} 2 2 {} 1 {} {} {}\n", ++n_elements, f + 1, a + 1,
                                  b + 1, c + 1);
      }
    for (const auto &[a, b, c, d] : mesh.cells)
      elements +=
        fmt::format("{} 4 2 1 1 {} {} {} {}\n", ++n_elements, a + 1, b + 1, c + 1, d + 1);
    std::ofstream(file) << fmt::format(
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n{}$EndPhysicalNames\n"
      "$Nodes\n{}\n{}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
      mesh.faces.size(), names, mesh.vertices.size(), nodes, n_elements, elements);
  }
} // namespace hb_ns::tests
