#pragma once

#include "base/text/text.h"
#include "boundary/boundary_conditions.h"
#include "import/import.h"
#include "mesh/load.h"

#include <support/files.h>
#include <support/meshes.h>

#include <fmt/core.h>

#include <filesystem>

namespace hb_ns::tests
{
  inline std::string
  import_quietly(const std::string &path)
  {
    Log log;
    return import_case(path, log);
  }

  /// The mesh and the conditions of a parameter file.
  struct LoadedCase
  {
    LoadedCase(const std::string &text, const std::string &folder)
      : text(text)
      , file(parse_parameters(text, folder + "/case.prm"))
      , mesh(load())
      , conditions(
          file.subsection("Boundaries"), mesh, {Units(), 1.06, 0.04, period()}, log)
    {
    }

    std::optional<double>
    period()
    {
      const Section &time = file.subsection("Time");
      return time.has("Period") ? std::optional(std::stod(time.text("Period")))
                                : std::nullopt;
    }

    Mesh
    load()
    {
      return load_mesh(file.subsection("Mesh"), log);
    }

    unsigned int
    face(const std::string &name) const
    {
      return &face_named(mesh, name) - mesh.faces.data();
    }

    const Outlet &
    outlet(const std::string &name) const
    {
      return conditions.outlet(face(name));
    }

    double
    inflow_at(const double time) const
    {
      std::vector<Point> velocity(mesh.vertices.size());
      const std::vector<Point> driven = conditions.velocity_at(time);
      for (std::size_t i = 0; i < driven.size(); ++i)
        velocity[conditions.driven_vertices()[i]] = driven[i];
      double flow = 0;
      for (const Triangle &t : face_named(mesh, "inlet").triangles)
        flow -=
          dot(mesh.area_vector(t), velocity[t[0]] + velocity[t[1]] + velocity[t[2]]) / 3;
      return flow;
    }

    std::string text;
    Log log;
    Section file;
    Mesh mesh;
    BoundaryConditions conditions;
  };

  /// A bifurcation as SimVascular leaves it, with outlet_1 as surface 3 and outlet_2
  /// as 4.
  struct SimVascularFolder : TemporaryFolder
  {
    SimVascularFolder()
    {
      static const Mesh mesh = bifurcation_mesh();
      write_mesh_complete(mesh, path("mesh-complete"));
      std::filesystem::copy(path("mesh-complete/mesh-surfaces/wall.vtp"),
                            path("mesh-complete/walls_combined.vtp"));
      write("in flow.flow", "0 -1\n0.4 -3\n0.8 -1\n");
    }

    std::string
    svsolver(const std::string &inp,
             const std::string &before = "",
             const std::string &after = "") const
    {
      write(
        "a.svpre",
        replace_all(
          before +
            "mesh_and_adjncy_vtu mesh-complete\\mesh-complete.mesh.vtu\r\n"
            "set_surface_id_vtp @outlet_1.vtp 3\nset_surface_id_vtp @outlet_2.vtp 4\n"
            "prescribed_velocities_vtp @inlet.vtp\nbct_create @inlet.vtp in flow.flow\n"
            "pressure_vtp @outlet_1.vtp 50\nzero_pressure_vtp @outlet_2.vtp\n"
            "noslip_vtp mesh-complete/walls_combined.vtp\n" +
            after,
          "@", "mesh-complete/mesh-surfaces/"));
      write("solver.inp",
            "Density: 1.06\nViscosity: 0.04\nTime Step Size: 0.001\n" + inp);
      return import_quietly(path());
    }

    std::string
    svmultiphysics(const std::string &conditions) const
    {
      std::string faces;
      for (const char *name : {"inlet", "outlet_1", "outlet_2", "wall"})
        faces +=
          fmt::format("<Add_face name='my {0}'><Face_file_path> "
                      "mesh-complete/mesh-surfaces/{0}.vtp </Face_file_path></Add_face>",
                      name);
      return import_quietly(write(
        "solver.xml", "<svMultiPhysicsFile><Add_mesh><Mesh_file_path>mesh-complete/"
                      "mesh-complete.mesh.vtu</Mesh_file_path>"
                      "<Mesh_scale_factor>2</Mesh_scale_factor>" +
                        faces +
                        "</Add_mesh><Add_equation type='fluid'><Density>1.06</Density>"
                        "<Viscosity "
                        "model='Constant'><Value>0.04</Value></"
                        "Viscosity><Backflow_stabilization_coefficient>0.2"
                        "</Backflow_stabilization_coefficient><Add_BC name='my "
                        "wall'><Type>Dir</Type><Value>0.0</Value></Add_BC>\n" +
                        conditions + "</Add_equation></svMultiPhysicsFile>"));
    }
  };

  inline std::string
  listed(const std::string &kind, const std::string &surfaces)
  {
    return fmt::format("Number of {0} Surfaces: {1}\nList of {0} Surfaces: {2}\n", kind,
                       split_words(surfaces).size(), surfaces);
  }

  inline void
  expect_close(const Complex found, const Complex exact)
  {
    EXPECT_LE(std::abs(found - exact), 1e-9 * std::abs(exact))
      << found << " is not " << exact;
  }

  inline const Complex first_harmonic(0, 2 * pi / 0.8);
} // namespace hb_ns::tests
