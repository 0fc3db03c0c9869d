#include "base/text/text.h"
#include "solvers/memory.h"
#include "study/case_parameters.h"

#include <support/runs.h>

#include <filesystem>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  const std::string example = project_file("prm/bifurcation.prm");

  std::size_t
  count_of(const std::string &word, const std::string &text)
  {
    return (text.size() - replace_all(text, word, "").size()) / word.size();
  }
} // namespace

TEST(BadInput, GetsOneMessageOnAnyNumberOfRanks)
{
  const std::vector<std::pair<Settings, std::string>> faults{
    {{"Mesh/Shape=", "Mesh/Segments=", "Mesh/File=nowhere.msh"}, "nowhere.msh"},
    {{"Solver/Tolerence=1e-3"}, "Tolerance"},
    {{"Boundaries/wall/Faces=wal"}, "wal"},
    {{"Boundaries/internal/Faces=external"}, "external"},
    {{"Mesh/Segments=0 0 0, 0 0 2, 0.4, inlet; 0 0 2, 1 0 3, 0.3, internal; 0 0 2, -1 0 "
      "3, 0.3, external; 0 0 2, 0 1 3, 0.3, third"},
     "third"},
    {{"Time/Time points=12"}, "odd"},
    {{"Time/Time points=1001"}, "255"},
    {{"Sources/a/Type=body force", "Sources/a/Force=sqrt(3 - z); 0; 0"}, "sqrt"}};
  for (const auto &[settings, word] : faults)
    for (const unsigned int n_ranks : {1, 3})
      {
        const ProgramRun run(example, small_bifurcation() + settings, n_ranks);
        SCOPED_TRACE(settings.back() + "\n" + run.standard_error);
        EXPECT_EQ(run.status, 2);
        EXPECT_EQ(count_of("Error: ", run.standard_error), 1U);
        EXPECT_TRUE(contains(run.standard_error, word));
        EXPECT_FALSE(std::filesystem::exists(run.output()));
      }
}

TEST(CommandLine, RefusesWhatItDoesNotUnderstand)
{
  const std::vector<std::vector<std::string>> lines{{},
                                                    {"missing.prm"},
                                                    {example, "--outptu", "x"},
                                                    {example, "--set", "Time"},
                                                    {"compare", "one"},
                                                    {example, "--restart", "nowhere"},
                                                    {"init", example, "--validate"}};
  for (const std::vector<std::string> &arguments : lines)
    {
      const ProgramRun run(arguments);
      EXPECT_EQ(run.status, 2) << join(arguments);
      EXPECT_EQ(count_of("\n", run.standard_error), 1U) << run.standard_error;
    }
}

TEST(CommandLine, ValidatesWithoutWriting)
{
  const ProgramRun run(example, small_bifurcation(), 2, {"--validate"});
  EXPECT_EQ(run.status, 0);
  for (const std::string word :
       {"Reynolds", "Womersley", "truncation error", "Memory: about", "valid"})
    EXPECT_EQ(count_of(word, run.standard_output), 1U) << word;
  EXPECT_FALSE(std::filesystem::exists(run.output()));
}

TEST(CommandLine, UnconvergedRunIsMarked)
{
  for (const std::string method : {"multigrid", "jacobi", "time stepping"})
    {
      const ProgramRun run(example,
                           small_bifurcation() + Settings{"Solver/Maximum steps=1",
                                                          "Solver/Tolerance=1e-9",
                                                          "Solver/Method=" + method},
                           2);
      EXPECT_EQ(run.status, 3) << method;
      EXPECT_EQ(run.summary("/converged"), 0);
      EXPECT_TRUE(contains(run.standard_output, "Solver/Maximum steps"))
        << run.standard_output;
    }
}

TEST(CommandLine, SavedParametersRunAgain)
{
  const ProgramRun first(example, small_bifurcation());
  const ProgramRun second(first.output("parameters.prm"), {});
  ASSERT_EQ(second.status, 0) << second.standard_error;
  EXPECT_EQ(read_file(second.output("faces.csv")), read_file(first.output("faces.csv")));
}

TEST(CommandLine, PrintedParametersAreAValidFile)
{
  Section parameters =
    parse_parameters(ProgramRun({"--print-parameters"}).standard_output, "template.prm");
  EXPECT_EQ(CaseParameters(parameters).solver.tolerance, 1e-3);
}

TEST(CommandLine, ManualListsTheDeclaredParameters)
{
  EXPECT_EQ(
    ProgramRun({"--print-parameters", std::string("--markdown")}, 1U).standard_output,
    read_file(project_file("doc/parameters.md")))
    << "Run: ./hb_ns --print-parameters --markdown > doc/parameters.md";
}

TEST(Restart, FromAConvergedStateTakesNoStep)
{
  const ProgramRun first(example, small_bifurcation(), 2);
  for (const unsigned int n_ranks : {1, 3})
    {
      const ProgramRun again(example, small_bifurcation(), n_ranks,
                             {"--restart", first.output()});
      ASSERT_EQ(again.status, 0) << again.standard_error;
      EXPECT_EQ(again.summary("/newton_steps"), 0);
      EXPECT_NEAR(again.summary("/faces/inlet/mean_pressure") /
                    first.summary("/faces/inlet/mean_pressure"),
                  1, 1e-12);
    }
}

TEST(Restart, WithOtherTimePointsAndParametersFindsTheirResult)
{
  const ProgramRun first(example, small_bifurcation());
  for (const std::string n_points : {"3", "9"})
    {
      const Settings changed =
        small_bifurcation() +
        Settings{"Time/Time points=" + n_points, "Fluid/Viscosity=0.05",
                 "Boundaries/inlet/Scale=1.2", "Solver/Tolerance=1e-6"};
      const ProgramRun warm(example, changed, 2, {"--restart", first.output()});
      ASSERT_EQ(warm.status, 0) << warm.standard_error;
      EXPECT_NEAR(warm.summary("/power_loss") /
                    ProgramRun(example, changed).summary("/power_loss"),
                  1, 1e-4);
    }
}

TEST(Restart, TimeSteppingConfirmsAPeriodicFlow)
{
  const ProgramRun balanced(example,
                            small_bifurcation() + Settings{"Time/Time points=9"});
  const ProgramRun stepped(example,
                           small_bifurcation() + Settings{"Solver/Method=time stepping",
                                                          "Time/Steps per cycle=100"},
                           2, {"--restart", balanced.output()});
  ASSERT_EQ(stepped.status, 0) << stepped.standard_error;
  EXPECT_TRUE(contains(stepped.standard_output, "the periodic flow is stable"))
    << stepped.standard_output;
  for (const std::string column : {"Q_internal", "P_inlet"})
    EXPECT_LT(relative_error(read_columns(stepped.output("faces.csv")).at(column),
                             read_columns(balanced.output("faces.csv")).at(column)),
              1e-3);
}

TEST(Memory, ARunThatCannotFitIsRefusedWithWhatWould)
{
  RunSize size{400'000, 2'000'000, 101, 2, Method::multigrid, false};
  RunSize fitting = size;
  fitting.n_time_points = 21;
  const double available = estimate_memory(fitting) + 1;
  expect_input_error([&] { require_memory(size, available, "aorta.vtu"); },
                     {"aorta.vtu", "101 time points", "Time points = 21"});
  EXPECT_NO_THROW(require_memory(fitting, available, "aorta.vtu"));
}
