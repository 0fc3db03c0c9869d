#include <support/runs.h>

using namespace hb_ns::tests;

namespace
{
  const std::string default_case = project_file("prm/bifurcation.prm");

  void
  expect_same_faces(const ProgramRun &run,
                    const ProgramRun &reference,
                    const double tolerance)
  {
    ASSERT_EQ(run.status, 0) << run.standard_output << run.standard_error;
    const Columns columns = read_columns(run.output("faces.csv"));
    for (const auto &[name, values] : read_columns(reference.output("faces.csv")))
      EXPECT_LT(relative_error(columns.at(name), values), tolerance) << name;
  }

  void
  expect_conserved_mass(const ProgramRun &run)
  {
    const Columns columns = read_columns(run.output("faces.csv"));
    for (std::size_t i = 0; i < columns.at("time").size(); ++i)
      EXPECT_NEAR(columns.at("Q_inlet")[i] + columns.at("Q_internal")[i] +
                    columns.at("Q_external")[i],
                  0, 1e-5);
  }

  /// Low resistances, so that the flow in the vessels shows in every pressure.
  Settings
  sensitive_case()
  {
    return small_bifurcation() + Settings{"Solver/Tolerance=1e-6",
                                          "Boundaries/internal/Proximal resistance=20",
                                          "Boundaries/internal/Distal resistance=100",
                                          "Boundaries/internal/Capacitance=1e-3",
                                          "Boundaries/external/Proximal resistance=50",
                                          "Boundaries/external/Distal resistance=60",
                                          "Boundaries/external/Capacitance=2e-3"};
  }

  void
  check_method_on_all_partitions(const std::string &method)
  {
    const ProgramRun reference(default_case, sensitive_case());
    ASSERT_EQ(reference.status, 0) << reference.standard_error;
    for (const unsigned int n_ranks : {1, 2, 3})
      for (const std::string partitioner : {"p4est", "metis"})
        if (n_ranks > 1 || partitioner == "metis")
          {
            SCOPED_TRACE(partitioner + " on " + std::to_string(n_ranks));
            const ProgramRun run(default_case,
                                 sensitive_case() +
                                   Settings{"Solver/Method=" + method,
                                            "Mesh/Partitioner=" + partitioner,
                                            "Solver/CFL number=10"},
                                 n_ranks);
            expect_same_faces(run, reference, 1e-4);
            expect_conserved_mass(run);
            EXPECT_EQ(run.summary("/ranks"), n_ranks);
          }
  }

  /// Each kind of condition, and a viscosity that varies, in one tree.
  std::string
  every_condition(const TemporaryFolder &folder)
  {
    folder.write("impedance.dat", "0 300 0\n1 120 -60\n2 90 -30\n3 80 -20\n4 75 -15\n");
    return folder.write("case.prm", R"(
      subsection Mesh
        set Shape     = tree
        set Cell size = 0.24
        set Segments  = 0 0 0, 0 0 1.2, 0.4, inlet; 0 0 1.2, 0 0 2.4, 0.4, coronary; \
                        0 0 1.2, 1.1 0 1.2, 0.3, impedance; 0 0 1.2, -1.1 0 1.2, 0.3, resistance; \
                        0 0 1.2, 0 1.1 1.2, 0.3, pressure; 0 0 1.2, 0 -1.1 1.2, 0.3, jet
      end
      subsection Fluid
        set Viscosity model = carreau-yasuda
        set Viscosity       = 0.2
      end
      subsection Time
        set Period      = 2
        set Time points = 7
      end
      subsection Boundaries
        subsection inlet
          set Type    = inflow
          set Flow    = 1 + 0.4*sin(2*pi*t/T)
          set Profile = womersley
        end
        subsection jet
          set Type     = velocity
          set Velocity = 0; 1 + 0.5*cos(2*pi*t/T); 0
        end
        subsection coronary
          set Type                        = coronary
          set Arterial resistance         = 100
          set Arterial capacitance        = 2e-4
          set Microvascular resistance    = 150
          set Intramyocardial capacitance = 1e-3
          set Venous resistance           = 50
          set Intramyocardial pressure    = 60*sin(2*pi*t/T)
        end
        subsection impedance
          set Type = impedance
          set File = impedance.dat
        end
        subsection resistance
          set Type            = resistance
          set Resistance      = 200
          set Distal pressure = 10 + 5*cos(2*pi*t/T)
        end
        subsection pressure
          set Type     = pressure
          set Pressure = 40 + 10*sin(2*pi*t/T)
        end
        subsection wall
          set Type = wall
        end
      end
      subsection Solver
        set Tolerance = 1e-6
      end
      subsection Output
        set Frames per period = 0
      end)");
  }
} // namespace

TEST(MultigridAgreement, OnAllPartitions)
{
  check_method_on_all_partitions("multigrid");
}

TEST(MultigridAgreement, WithoutAvx2)
{
  expect_same_faces(ProgramRun(default_case, sensitive_case(), 1, {}, "HB_NS_NO_AVX2=1"),
                    ProgramRun(default_case, sensitive_case()), 1e-4);
}

TEST(JacobiAgreement, OnAllPartitions)
{
  check_method_on_all_partitions("jacobi");
}

TEST(EveryCondition, GivesOneResultWithEveryMethod)
{
  const TemporaryFolder folder;
  const std::string file = every_condition(folder);
  const ProgramRun reference(file, {});
  ASSERT_EQ(reference.status, 0) << reference.standard_output << reference.standard_error;

  const ProgramRun parallel(file, {}, 3);
  expect_same_faces(parallel, reference, 1e-4);
  const ProgramRun jacobi(file, {"Solver/Method=jacobi"}, 2);
  expect_same_faces(jacobi, reference, 1e-4);
  // The stabilisation of time stepping differs, so the two agree only as far as the mesh
  // resolves the flow.
  const ProgramRun stepped(
    file, {"Solver/Method=time stepping", "Time/Steps per cycle=100"}, 2);
  expect_same_faces(stepped, reference, 0.01);

  for (const std::string result : {"/power_loss", "/faces/wall/mean_tawss"})
    {
      EXPECT_NEAR(parallel.summary(result) / reference.summary(result), 1, 1e-4)
        << result;
      EXPECT_NEAR(jacobi.summary(result) / reference.summary(result), 1, 1e-4) << result;
      EXPECT_NEAR(stepped.summary(result) / reference.summary(result), 1, 0.01) << result;
    }
}

TEST(GlennCase, MatchesThePublishedTimeStepping)
{
  SKIP_WITHOUT_DATA();
  // At so many samples, the nearest one stands for any of the reference's instants.
  constexpr unsigned int n_samples = 5000;
  const ProgramRun run(data_path("glenn/rcr.prm"),
                       {"Output/Frames per period=0",
                        "Output/Samples per period=" + std::to_string(n_samples)});
  ASSERT_EQ(run.status, 0) << run.standard_error;

  const Columns ours = read_columns(run.output("faces.csv"));
  Columns reference = read_columns(data_path("glenn/reference-faces.csv"));
  const std::vector<double> times = reference.extract("t").mapped();
  ASSERT_EQ(reference.size(), 44U);
  const double period = run.summary("/period");
  for (const auto &[name, values] : reference)
    {
      std::vector<double> sampled(times.size());
      for (std::size_t i = 0; i < times.size(); ++i)
        sampled[i] =
          ours.at(name)[std::lround(times[i] / period * n_samples) % n_samples];
      EXPECT_LT(relative_error(sampled, values), name[0] == 'Q' ? 0.08 : 0.06) << name;
    }
}
