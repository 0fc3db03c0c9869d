#include <hb_ns/base/text/text.h>
#include <hb_ns/boundary/boundary_conditions.h>
#include <hb_ns/import/import.h>
#include <hb_ns/mesh/load.h>

#include <support/files.h>
#include <support/meshes.h>

#include <fmt/core.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  std::string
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
      , conditions(file.subsection("Boundaries"), mesh, {Units(), 1.06, 0.04, {}}, log)
    {
    }

    Mesh
    load()
    {
      file.subsection("Mesh").declare(mesh_entries());
      return load_mesh(file.subsection("Mesh"), Units(), log);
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
    svsolver(const std::string &inp) const
    {
      write("a.svpre",
            replace_all(
              "mesh_and_adjncy_vtu mesh-complete\\mesh-complete.mesh.vtu\r\n"
              "set_surface_id_vtp @outlet_1.vtp 3\nset_surface_id_vtp @outlet_2.vtp 4\n"
              "prescribed_velocities_vtp @inlet.vtp\nbct_create @inlet.vtp in flow.flow\n"
              "pressure_vtp @outlet_1.vtp 50\nzero_pressure_vtp @outlet_2.vtp\n"
              "noslip_vtp mesh-complete/walls_combined.vtp\n",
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

  std::string
  listed(const std::string &kind, const std::string &surfaces)
  {
    return fmt::format("Number of {0} Surfaces: {1}\nList of {0} Surfaces: {2}\n", kind,
                       split_words(surfaces).size(), surfaces);
  }

  void
  expect_close(const Complex found, const Complex exact)
  {
    EXPECT_LE(std::abs(found - exact), 1e-9 * std::abs(exact))
      << found << " is not " << exact;
  }

  const Complex first_harmonic(0, 2 * pi / 0.8);
} // namespace

TEST(Import, RcrValuesReachTheirFacesInAnyOrder)
{
  const SimVascularFolder folder;
  folder.write("rcrt.dat",
               "3\n2\n100\n1e-4\n900\n0 7\n1 7\n3\n200\n2e-4\n800\n0 0\n0.4 10\n0.8 0\n");
  const LoadedCase loaded(folder.svsolver(listed("RCR", "4 3")), folder.path());
  expect_close(loaded.outlet("outlet_2").impedance(1),
               100. + 900. / (1. + 0.09 * first_harmonic));
  expect_close(loaded.outlet("outlet_2").source(0), 7);
  expect_close(loaded.outlet("outlet_1").source(1),
               -20 / (pi * pi) / (1. + 0.16 * first_harmonic));
  expect_close(loaded.inflow_at(0.4), 3);
  EXPECT_EQ(loaded.conditions.role(loaded.face("wall")), FaceRole::wall);

  folder.write("rcrt.dat",
               "2\n2\noutlet_1\n1\n1\n2\n0 0\n1 0\n2\noutlet_2\n3\n1\n4\n0 0\n1 0\n");
  expect_close(LoadedCase(folder.svsolver(listed("RCR", "4 3")), folder.path())
                 .outlet("outlet_1")
                 .impedance(0),
               3);
  expect_input_error([&] { folder.svsolver(listed("RCR", "4")); },
                     {"rcrt.dat has 2 outlets", "lists 1"});
  expect_input_error([&] { folder.svsolver(listed("RCR", "4 9")); }, {"surface 9"});
  folder.write("rcrt.dat", "2\n2\n1\n2\n0 0\n1 0\n");
  expect_input_error([&] { folder.svsolver(listed("RCR", "4")); },
                     {"rcrt.dat, line 5", "parameter 3"});
}

TEST(Import, CoronaryCircuitHasTheFilesPolynomials)
{
  const SimVascularFolder folder;
  for (const double ca : {2e-6, 0.})
    {
      const double ra = 3e4, ram = 5e4, cim = 3e-5, rv = 1e4;
      const double q0 = ra + ram + rv, q1 = ra * ca * (ram + rv) + cim * rv * (ra + ram),
                   q2 = ca * cim * ra * ram * rv;
      const double p1 = ram * ca + rv * (ca + cim), p2 = ca * cim * ram * rv,
                   b1 = cim * rv;
      folder.write(
        "cort.dat",
        fmt::format("3\n3\n{}\n{}\n{}\n1\n{}\n{}\n0\n{}\n0\n0\n100\n0 0\n0.4 10\n0.8 0\n",
                    q0, q1, q2, p1, p2, b1));
      const LoadedCase loaded(folder.svsolver(listed("Coronary", "4")), folder.path());
      const Complex s = first_harmonic, p = 1. + s * (p1 + s * p2);
      expect_close(loaded.outlet("outlet_2").impedance(1), (q0 + s * (q1 + s * q2)) / p);
      expect_close(loaded.outlet("outlet_2").source(1), -20 / (pi * pi) * b1 * s / p);
    }
}

TEST(Import, ResistanceAndImpedanceOutlets)
{
  const SimVascularFolder folder;
  folder.write("impt.dat", "3\n3\n0 100\n0.4 300\n0.8 100\n");
  const LoadedCase loaded(folder.svsolver(listed("Resistance", "3") +
                                          "Resistance Values: 1333\n" +
                                          listed("Impedance", "4")),
                          folder.path());
  expect_close(loaded.outlet("outlet_1").impedance(2), 1333);
  expect_close(loaded.outlet("outlet_1").source(0), 50);
  expect_close(loaded.outlet("outlet_2").impedance(0), 200);
  EXPECT_FALSE(contains(loaded.text, "NOT IMPORTED"));
}

TEST(Import, WhatCannotBeHonouredIsNamed)
{
  const SimVascularFolder folder;
  const std::string text = folder.svsolver(
    "Deformable Wall: True\nBody Force: 0 0 981\n" + listed("Neumann", "4"));
  for (const char *word :
       {"NOT IMPORTED: The deformable wall", "NOT IMPORTED: 'Body Force", "closed-loop"})
    EXPECT_TRUE(contains(text, word)) << text;
  expect_input_error([&] { LoadedCase(text, folder.path()); }, {"outlet_2", "Type"});

  const std::string xml = folder.svmultiphysics(
    "<Force_z>-981</Force_z><Add_BC name='my "
    "inlet'><Type>Neu</Type><Time_dependence>Coupled</Time_dependence></Add_BC>");
  for (const char *word :
       {"NOT IMPORTED: <Force_z>", "NOT IMPORTED: The condition on my inlet"})
    EXPECT_TRUE(contains(xml, word)) << xml;
  expect_input_error([&] { folder.svmultiphysics("<Add_BC>"); }, {"solver.xml, line 2"});
}

TEST(Import, SolverXml)
{
  const SimVascularFolder folder;
  const std::string outlets =
    "<Add_BC name='my "
    "outlet_1'><Type>Neu</Type><Time_dependence>RCR</Time_dependence><RCR_values>"
    "<Capacitance>1e-4</Capacitance><Distal_resistance>900</"
    "Distal_resistance><Proximal_resistance>100</Proximal_resistance>"
    "</RCR_values></Add_BC><Add_BC name='my "
    "outlet_2'><Type>Neumann</Type><Value>12</Value></Add_BC>";
  for (const bool is_flow : {true, false})
    {
      LoadedCase loaded(
        folder.svmultiphysics(
          outlets +
          fmt::format(
            "<Add_BC name='my "
            "inlet'><Type>Dir</Type><Time_dependence>Unsteady</Time_dependence>"
            "<Temporal_values_file_path>in "
            "flow.flow</Temporal_values_file_path><Impose_flux>{}</Impose_flux></Add_BC>",
            is_flow)),
        folder.path());
      const double area = loaded.mesh.area(face_named(loaded.mesh, "inlet"));
      EXPECT_NEAR(area, pi, 0.1);
      expect_close(loaded.inflow_at(0.4), is_flow ? 3 : 3 * area);
      expect_close(loaded.outlet("outlet_1").impedance(1),
                   100. + 900. / (1. + 0.09 * first_harmonic));
      expect_close(loaded.outlet("outlet_2").source(0), 12);
      EXPECT_EQ(loaded.file.subsection("Stabilization").number("Backflow coefficient"),
                0.4);
    }
}

TEST(Import, BareMeshGetsMarkedGuesses)
{
  Mesh in_mm = bifurcation_mesh();
  for (Point &vertex : in_mm.vertices)
    vertex = 10. * vertex;
  for (Face &face : in_mm.faces)
    face.name = "#" + std::to_string(face.number);
  const TemporaryFolder folder;
  write_msh(in_mm, folder.path("a.msh"));
  const LoadedCase loaded(import_quietly(folder.path("a.msh")), "elsewhere");
  EXPECT_NEAR(loaded.mesh.area(loaded.mesh.faces[0]), pi / 4, 0.03);
  EXPECT_EQ(loaded.conditions.role(loaded.face("#1")), FaceRole::velocity);
  EXPECT_EQ(loaded.conditions.role(loaded.face("#3")), FaceRole::outlet);
  EXPECT_EQ(loaded.conditions.role(loaded.face("#4")), FaceRole::wall);
  EXPECT_TRUE(contains(loaded.text, "cm^2. GUESS")) << loaded.text;
}

TEST(Import, GlennHasTheConditionsOfItsParameterFile)
{
  SKIP_WITHOUT_DATA();
  const std::string folder = data_path("glenn");
  const LoadedCase imported(import_quietly(folder), folder);
  const LoadedCase written(read_file(folder + "/rcr.prm"), folder);
  EXPECT_FALSE(contains(imported.text, "NOT IMPORTED"));
  for (const Face &face : written.mesh.faces)
    if (ends_with(face.name, "_Final"))
      expect_close(imported.outlet(face.name).impedance(1),
                   written.outlet(face.name).impedance(1));
  EXPECT_EQ(imported.conditions.velocity_at(0.3)[5].entries,
            written.conditions.velocity_at(0.3)[5].entries);
}
