#include <hb_ns/base/text/text.h>
#include <hb_ns/boundary/boundary_conditions.h>
#include <hb_ns/import/import.h>
#include <hb_ns/mesh/load.h>

#include <support/block_pipe.h>
#include <support/files.h>
#include <support/meshes.h>

#include <fmt/core.h>

#include <filesystem>
#include <set>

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
      const LoadedCase loaded(
        folder.svsolver(listed("COR", "4") + "COR Values From File: True\n"),
        folder.path());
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

TEST(Import, DeformableWallsOfSvSolver)
{
  const SimVascularFolder folder;
  const auto import = [&](const std::string &inp, const std::string &commands) {
    folder.svsolver(
      "Deformable Wall: True\nDensity of Vessel Wall: 1.1\nShear Constant of Vessel "
      "Wall: 0.8\nThickness of Vessel Wall: 0.06\nYoung Mod of Vessel Wall: 4e6\n" +
        inp,
      "", commands);
    folder.write(
      "a.svpre",
      replace_all(read_file(folder.path("a.svpre")), "noslip_vtp",
                  "deformable_E 1\ndeformable_solve_displacements\ndeformable_wall_vtp"));
    return import_quietly(folder.path());
  };
  const LoadedCase uniform(
    import("External Tissue Support: True\nSpring Constant of External Support: "
           "1000\nDamping Constant of External Support: 20\nExternal Pressure: 5\n",
           ""),
    folder.path());
  const WallMaterial material =
    uniform.conditions.wall_materials(uniform.face("wall")).at(0);
  EXPECT_EQ((std::vector{material.modulus, material.thickness, material.poisson_ratio,
                         material.density, material.shear_factor,
                         material.support_stiffness, material.support_damping}),
            (std::vector{4e6, 0.06, 0.5, 1.1, 0.8, 1000., 20.}));
  EXPECT_FALSE(contains(uniform.text, "NOT IMPORTED")) << uniform.text;

  const LoadedCase variable(
    import("Variable Wall Thickness and Young Mod: True\n",
           "set_surface_thickness_vtp @inlet.vtp 0.08\nset_surface_thickness_vtp "
           "@outlet_1.vtp 0.04\nsolve_varwall_thickness\nset_surface_E_vtp @inlet.vtp "
           "7e6\nsolve_varwall_E\nvarwallprop_write_vtp varwallprop.vtp\n"),
    folder.path());
  std::set<double> thicknesses;
  for (const WallMaterial &at : variable.conditions.wall_materials(variable.face("wall")))
    {
      ASSERT_NEAR(at.modulus / 7e6, 1, 1e-5);
      thicknesses.insert(at.thickness);
    }
  EXPECT_NEAR(*thicknesses.begin(), 0.04, 1e-9);
  EXPECT_NEAR(*thicknesses.rbegin(), 0.08, 1e-9);
  EXPECT_FALSE(contains(variable.text, "NOT IMPORTED")) << variable.text;
}

TEST(Import, MembranesAndNetworksOfSvMultiPhysics)
{
  const SimVascularFolder folder;
  folder.svmultiphysics(
    "<Shell_thickness> 0.1 </Shell_thickness><svZeroDSolver_interface><Coupling_type> "
    "semi-implicit </Coupling_type><Configuration_file> svzerod_3Dcoupling.json "
    "</Configuration_file></svZeroDSolver_interface>"
    "<Add_BC name='my outlet_1'><Type> Neu </Type><Time_dependence> Coupled "
    "</Time_dependence><svZeroDSolver_block> first </svZeroDSolver_block></Add_BC>"
    "<Add_BC name='my outlet_2'><Type> Neu </Type><Time_dependence> Coupled "
    "</Time_dependence><Coupling_interface><svZeroDSolver_block> second "
    "</svZeroDSolver_block></Coupling_interface></Add_BC>");
  const std::string xml = replace_all(
    replace_all(read_file(folder.path("solver.xml")), "type='fluid'", "type='CMM'"),
    "<Type>Dir</Type><Value>0.0</Value>",
    "<Type> CMM </Type><Prestress_file_path> prestress.vtu </Prestress_file_path>");
  const auto import = [&](const std::string &more) {
    return join(split_words(import_quietly(
                  folder.write("solver.xml", replace_all(xml, "<Shell_thickness>",
                                                         more + "<Shell_thickness>")))),
                " ");
  };
  for (const char *words :
       {"Type = elastic wall set Elastic modulus = 10000000 set Thickness = 0.1 set "
        "Poisson ratio = 0.3 set Wall density = 0.5",
        "Type = network set Block = first", "Block = second",
        "subsection Network set File = svzerod_3Dcoupling.json"})
    EXPECT_TRUE(contains(import(""), words)) << import("");
  EXPECT_FALSE(contains(import(""), "NOT IMPORTED"));
  EXPECT_TRUE(contains(
    import("<Variable_wall_properties mesh_name='msh'><Wall_properties_file_path> "
           "wall.vtu </Wall_properties_file_path></Variable_wall_properties>"),
    "Properties file = wall.vtu set Poisson"));
  expect_input_error([&] { import("<Initialize> prestress </Initialize>"); },
                     {"solver.xml", "run with flow"});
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
      // Without Impose_flux, the value is the speed of every vertex off the rim.
      if (is_flow)
        expect_close(loaded.inflow_at(0.4), 3);
      else
        for (const Point &velocity : loaded.conditions.velocity_at(0.4))
          EXPECT_NEAR(velocity[2], 3, 1e-9);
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

TEST(Import, SvSolversDefaultsAndOverrides)
{
  const SimVascularFolder folder;
  const std::string resistance = listed("Resistance", "3") +
                                 "Number of Coupled Surfaces: 1\n"
                                 "Resistance Values: 1\nResistance Values: 2\n";
  LoadedCase plain(folder.svsolver(resistance, "pressure_vtp @inlet.vtp 7\n",
                                   "zero_pressure_vtp @inlet.vtp\n"),
                   folder.path());
  expect_close(plain.outlet("outlet_1").impedance(0), 2);
  expect_close(plain.inflow_at(0.4), 3);
  EXPECT_EQ(plain.file.subsection("Boundaries").subsection("inlet").text("Profile"),
            "womersley");
  EXPECT_EQ(plain.file.subsection("Stabilization").number("Backflow coefficient"), 0.4);
  EXPECT_FALSE(contains(plain.text, "CHECK")) << plain.text;

  // svPre takes no notice of a heading.
  folder.write("in flow.flow", "# Time (s) Flow (L/min)\n0 -1\n0.4 -3\n0.8 -1\n");
  LoadedCase other(
    folder.svsolver(
      resistance + "Pressure Coupling: None\nBackflow Stabilization Coefficient: 0.5\n",
      "bct_flip\n"),
    folder.path());
  expect_close(other.inflow_at(0.4), -3);
  EXPECT_EQ(other.outlet("outlet_1").impedance(0), 0.);
  expect_close(other.outlet("outlet_1").source(0), 50);
  EXPECT_EQ(other.file.subsection("Stabilization").number("Backflow coefficient"), 1);
  EXPECT_TRUE(contains(other.text, "CHECK: With 'Pressure Coupling: None'"))
    << other.text;
}

TEST(Import, WallsMayBeInRegions)
{
  const SimVascularFolder folder;
  std::filesystem::remove(folder.path("mesh-complete/mesh-surfaces/wall.vtp"));
  std::filesystem::remove(folder.path("mesh-complete/walls_combined.vtp"));
  Mesh half = bifurcation_mesh();
  const Face wall = face_named(half, "wall");
  for (const std::size_t part : {0, 1})
    {
      half.faces = {wall};
      std::vector<Triangle> &own = half.faces[0].triangles;
      own.erase(part == 0 ? own.begin() : own.begin() + 100,
                part == 0 ? own.begin() + 100 : own.end());
      write_surface(half,
                    folder.path(fmt::format(
                      "mesh-complete/walls_combined_connected_region_{}.vtp", part)));
    }
  const LoadedCase loaded(folder.svsolver(""), folder.path());
  EXPECT_EQ(loaded.conditions.role(loaded.face("wall")), FaceRole::wall);
  EXPECT_EQ(face_named(loaded.mesh, "wall").triangles.size(), wall.triangles.size());
}

TEST(Import, IncludesRampsCoefficientsAndRims)
{
  const SimVascularFolder folder;
  const auto with_inlet = [&](const std::string &entries, const std::string &after = "") {
    folder.write("caps.xml",
                 "<svMultiPhysicsFile>\n<Add_BC name='my inlet'><Type>Dir</Type>"
                 "<Time_dependence>Unsteady</Time_dependence>" +
                   entries + "</Add_BC>" + after + "</svMultiPhysicsFile>");
    return folder.svmultiphysics("<Include_xml> caps.xml </Include_xml>");
  };
  const std::string flux = "<Impose_flux>true</Impose_flux>";
  folder.write("ramp.dat", "2 1\n0 0\n0.5 -4\n");
  const std::string ramp =
    "<Temporal_values_file_path>ramp.dat</Temporal_values_file_path>"
    "<Ramp_function>true</Ramp_function>";
  const LoadedCase ramped(with_inlet(flux + ramp), folder.path());
  EXPECT_FALSE(ramped.conditions.depends_on_time());
  expect_close(ramped.inflow_at(0), 4);

  folder.write("q.fcs", "0 0.8\n-4 0\n2\n0 0\n0 1\n");
  expect_close(
    LoadedCase(
      with_inlet(
        flux + "<Fourier_coefficients_file_path>q.fcs</Fourier_coefficients_file_path>"),
      folder.path())
      .inflow_at(0.2),
    5);

  // The flux is spread over the whole cap, and only then does the wall stop the rim.
  const std::string rim = flux + ramp + "<Zero_out_perimeter>false</Zero_out_perimeter>";
  expect_close(LoadedCase(with_inlet(rim), folder.path()).inflow_at(0), 4);
  const LoadedCase stopped(
    with_inlet(rim, "<Add_BC name='my wall'><Type>Dir</Type></Add_BC>"), folder.path());
  EXPECT_NEAR(stopped.conditions.velocity_at(0)[0][2],
              4 / stopped.mesh.area(face_named(stopped.mesh, "inlet")), 1e-9);

  // A parabola's mean is half its peak, less what the coarse cap loses.
  const LoadedCase parabola(with_inlet(ramp + "<Profile>Parabolic</Profile>"),
                            folder.path());
  EXPECT_NEAR(parabola.inflow_at(0) / (4 * pi / 2), 0.9, 0.05);

  expect_input_error([&] { with_inlet("<Impose_flux>perhaps</Impose_flux>"); },
                     {"caps.xml, line 2", "perhaps"});
  expect_input_error([&] { with_inlet(flux, "<Include_xml>caps.xml</Include_xml>"); },
                     {"include itself"});
}

TEST(Import, VelocitiesOfAScaledMeshKeepTheirSize)
{
  const SimVascularFolder folder;
  const Mesh mesh = bifurcation_mesh();
  const Patch inlet(mesh, face_named(mesh, "inlet"));
  std::string points, velocities;
  for (const Point &point : inlet.points)
    {
      points += fmt::format("{} {} {} ", point[0], point[1], point[2]);
      velocities += "0 0 7 ";
    }
  folder.write(
    "bct.vtp",
    fmt::format(
      "<VTKFile type='PolyData'><PolyData><Piece "
      "NumberOfPoints='{0}'><PointData><DataArray "
      "Name='velocity_0.0000' {1}>{2}</DataArray></PointData><Points><DataArray {1}>{3}"
      "</DataArray></Points></Piece></PolyData></VTKFile>",
      inlet.points.size(), "type='Float64' NumberOfComponents='3' format='ascii'",
      velocities, points));
  const LoadedCase loaded(
    folder.svmultiphysics(
      "<Add_BC name='my inlet'><Type>Dir</Type><Time_dependence>General"
      "</Time_dependence><Bct_file_path>bct.vtp</Bct_file_path></Add_BC>"),
    folder.path());
  EXPECT_EQ(loaded.conditions.velocity_at(0)[0][2], 7);
}

TEST(Import, SvFsiInputWithDomains)
{
  const SimVascularFolder folder;
  std::string text =
    "Number of time steps: 10 # few\nAdd mesh: solid {\n Domain: 0\n}\nAdd mesh: "
    "lumen\n{\n"
    " Mesh file path: mesh-complete/mesh-complete.mesh.vtu\n Domain: 2\n";
  for (const char *name : {"inlet", "outlet_1", "wall"})
    text += fmt::format(
      " Add face: {0} {{ Face file path: mesh-complete/mesh-surfaces/{0}.vtp }}\n", name);
  text +=
    "}\nAdd equation: FSI {\n"
    " Domain: 0 {\n Equation: struct\n Density: 1\n }\n"
    " Domain: 1 {\n Equation: fluid\n Density: 1\n Viscosity: Constant {Value: 0.4}\n }\n"
    " Domain: 2 {\n Equation: fluid\n Density: 1.06D0\n Viscosity: Constant {Value: "
    "0.04}\n Force_Z: -981\n }\n"
    " Add BC: inlet {\n Type: Dir\n Value: -2\n Impose flux: t\n }\n"
    " Add BC: outlet_1 {\n Type: Neu\n Time dependence: RCR\n RCR values: (100, 1.D-4, "
    "900)\n Distal pressure: 5\n }\n"
    " Add BC: wall {\n Type: Dir\n Value: 0.0\n }\n";
  folder.write("svFSI.inp", text + "}\n");
  LoadedCase loaded(import_quietly(folder.path()), folder.path());
  EXPECT_EQ(loaded.file.subsection("Fluid").number("Viscosity"), 0.04);
  expect_close(loaded.inflow_at(0), 2);
  expect_close(loaded.outlet("outlet_1").impedance(0), 1000);
  expect_close(loaded.outlet("outlet_1").source(0), 5);
  for (const char *omission : {"IMPORTED: The mesh 'solid'", "IMPORTED: <Force_Z>"})
    EXPECT_TRUE(contains(loaded.text, omission)) << loaded.text;
  expect_input_error([&] { import_quietly(folder.write("svFSI.inp", text)); },
                     {"svFSI.inp, line 13", "never closed"});
}

TEST(Import, AProjectGivesItsJobOrItsMesh)
{
  const TemporaryFolder project;
  const Mesh mesh = bifurcation_mesh();
  write_mesh_complete(mesh, project.path("Simulations/rest/mesh-complete"));
  project.write(".svproj", "<projectDescription/>");
  const std::string head = "<?xml version='1.0'?>\n<format version='1.0'/>\n";
  project.write("Meshes/fine.msh", head + "<mitk_mesh type='TetGen' model_name='fork'/>");
  std::filesystem::copy(
    project.path("Simulations/rest/mesh-complete/mesh-complete.mesh.vtu"),
    project.path("Meshes/fine.vtu"));
  write_surface(mesh, project.path("Meshes/fine.vtp"));
  project.write(
    "Models/fork.mdl",
    head + "<model><timestep><model_element><faces><face id='1' name='inlet' type='cap'/>"
           "<face id='2' name='left' type='cap'/><face id='3' name='right' type='cap'/>"
           "<face id='4' name='aorta' "
           "type='wall'/></faces></model_element></timestep></model>");
  const LoadedCase bare(import_quietly(project.path()), project.path());
  EXPECT_EQ(bare.conditions.role(bare.face("aorta")), FaceRole::wall);

  const auto properties = [](const std::map<std::string, std::string> &values) {
    std::string text;
    for (const auto &[key, value] : values)
      text += fmt::format("<prop key='{}' value='{}'/>", key, value);
    return text;
  };
  const std::string job = project.write(
    "Simulations/rest.sjb",
    head + "<mitk_job model_name='fork' mesh_name='fine'><job><basic_props>" +
      properties({{"Fluid Density", "1.06"}, {"Fluid Viscosity", "0.04"}}) +
      "</basic_props><cap_props><cap name='inlet'>" +
      properties({{"BC Type", "Prescribed Velocities"},
                  {"Flip Normal", "True"},
                  {"Flow Rate", "# t Q&#x0A;0 1&#x0D;&#x0A;0.4 3&#x0A;0.8 1"}}) +
      "</cap><cap name='left'>" +
      properties({{"BC Type", "RCR"}, {"Values", "100 1e-4 900"}, {"Pressure", "7"}}) +
      "</cap><cap name='right'>" +
      properties({{"BC Type", "Coronary"},
                  {"Values", "1 0 2 0.5 4"},
                  {"Pressure Period", "0.8"},
                  {"Pressure Scaling", "2"},
                  {"Timed Pressure", "0 0&#x0A;0.5 5&#x0A;1 0"}}) +
      "</cap></cap_props></job></mitk_job>");
  for (const auto &[given, home] :
       {std::pair{job, project.path("Simulations")}, {project.path(), project.path()}})
    {
      const LoadedCase loaded(import_quietly(given), home);
      expect_close(loaded.inflow_at(0.4), 3);
      expect_close(loaded.outlet("left").impedance(1),
                   100. + 900. / (1. + 0.09 * first_harmonic));
      expect_close(loaded.outlet("right").source(1),
                   -20 / (pi * pi) * 2. * first_harmonic / (1. + 2. * first_harmonic));
      EXPECT_EQ(loaded.conditions.role(loaded.face("aorta")), FaceRole::wall);
    }

  // Once the solver's files are written, they hold.
  project.write("Simulations/rest/q.flow", "0 -1\n0.4 -5\n0.8 -1\n");
  project.write("Simulations/rest/solver.inp", "Density: 1.06\nViscosity: 0.04\n");
  project.write("Simulations/rest/rest.svpre",
                "mesh_and_adjncy_vtu mesh-complete/mesh-complete.mesh.vtu\n"
                "bct_create mesh-complete/mesh-surfaces/inlet.vtp q.flow\nnoslip_vtp "
                "mesh-complete/mesh-surfaces/wall.vtp\n");
  expect_close(LoadedCase(import_quietly(project.path()), project.path()).inflow_at(0.4),
               5);
  project.write("Simulations/exercise.sjb", "<mitk_job/>");
  expect_input_error([&] { import_quietly(project.path()); },
                     {"exercise.sjb", "rest.sjb"});
}

TEST(Import, GuessesSayWhereTheyAreUnsure)
{
  const TemporaryFolder folder;
  Mesh pipe = block_pipe(2, 50, 3, 4);
  for (Point &p : pipe.vertices)
    p[2] += p[2] / 50 * 0.4 * (4 - p[0] * p[0] - p[1] * p[1]);
  for (Face &face : pipe.faces)
    face.name = std::to_string(face.number);
  write_msh(pipe, folder.path("a.msh"));
  Log log;
  const LoadedCase loaded(import_case(folder.path("a.msh"), log), folder.path());
  EXPECT_NE(loaded.conditions.role(loaded.face("2")), FaceRole::wall);
  EXPECT_EQ(loaded.conditions.role(loaded.face("3")), FaceRole::wall);
  for (const char *words : {"face 2 bulges", "fits mm as well as cm"})
    EXPECT_TRUE(contains(log.text(), words)) << log.text();

  pipe.faces[0].name = "inlet_a";
  pipe.faces[1].name = "inlet_b";
  write_msh(pipe, folder.path("a.msh"));
  folder.write("lone.flow", "0 1\n1 1\n");
  import_case(folder.path("a.msh"), log);
  EXPECT_TRUE(contains(log.text(), "lone.flow may be the flow of inlet_b")) << log.text();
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
