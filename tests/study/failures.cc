// CTest runs the suite Failures on one, two and three ranks.
#include "base/parallel/failure.h"
#include "base/text/text.h"

#include <hb_ns/boundary/outlet_model.h>
#include <hb_ns/equations/momentum_source.h>
#include <hb_ns/results/result.h>
#include <hb_ns/study/command_line.h>
#include <hb_ns/study/simulation.h>

#include <support/shared_case.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  /// The place where the plugins below fail, and how.
  std::string faulty_place;
  std::function<void()> fault;

  void
  pass(const std::string &place)
  {
    if (place == faulty_place)
      fault();
  }

  /// For the plugins that every rank has.
  void
  pass_on_last_rank(const std::string &place)
  {
    if (mpi::rank(MPI_COMM_WORLD) + 1 == mpi::size(MPI_COMM_WORLD))
      pass(place);
  }

  struct WithoutEntries
  {
    static Entries
    entries()
    {
      return {};
    }
  };

  struct FaultyViscosity : ViscosityModel
  {
    static Entries
    entries()
    {
      return {{"Viscosity", "", ""}};
    }

    FaultyViscosity(const Section & /*section*/, const Units & /*units*/)
    {
      pass_on_last_rank("making a viscosity");
    }

    Value
    at(const double shear_rate) const override
    {
      // The rates at which a model is tried when it is read all pass.
      if (shear_rate > 2 && shear_rate < 900)
        pass_on_last_rank("viscosity");
      return {0.04, 0};
    }

    double
    nominal() const override
    {
      return 0.04;
    }
  };

  struct FaultyForce : MomentumSource, WithoutEntries
  {
    FaultyForce(const Section & /*section*/, const Units & /*units*/)
    {
    }

    Point
    force(const Point & /*point*/, double /*time*/, double /*period*/) const override
    {
      pass_on_last_rank("force");
      return {};
    }
  };

  struct FaultyOutlet : OutletModel
  {
    static Entries
    entries()
    {
      return {};
    }

    explicit FaultyOutlet(ConditionInput &input)
      : OutletModel(input)
    {
    }

    Complex
    impedance(const unsigned int harmonic) const override
    {
      if (harmonic > 0)
        pass("outlet");
      return 1000;
    }
  };

  struct FaultyResult : Result, WithoutEntries
  {
    explicit FaultyResult(const ResultInput & /*input*/)
    {
    }

    void
    evaluate(ResultOutput & /*output*/) const override
    {
      pass("result");
    }
  };

  struct NoException
  {
  };

  struct Fault
  {
    std::function<void()> raise;
    int status;
    std::string words;
  };

  const std::vector<Fault> faults{
    {[] { throw InputError("a bad value"); }, 2, "Error: a bad value"},
    {[] { throw std::out_of_range("no such key"); }, 1, "std::out_of_range: no such key"},
    {[] { throw NoException(); }, 1, "NoException"},
    {[] { throw std::bad_alloc(); }, 1, "memory ran out"}};

  const std::vector<std::string> places{"making a viscosity", "viscosity", "force",
                                        "outlet", "result"};
} // namespace

class Failures : public testing::Test
{
protected:
  Failures()
  {
    ViscosityModels::add<FaultyViscosity>("faulty", "");
    MomentumSources::add<FaultyForce>("faulty", "");
    Conditions::add<FaultyOutlet>("faulty", "");
    ResultPlugins::add<FaultyResult>("faulty", "");
  }

  ~Failures() override
  {
    ViscosityModels::plugins().erase("faulty");
    MomentumSources::plugins().erase("faulty");
    Conditions::plugins().erase("faulty");
    ResultPlugins::plugins().erase("faulty");
  }

  /// The status and all ranks' messages.
  static std::pair<int, std::string>
  outcome_of(const std::vector<std::string> &arguments)
  {
    const std::ostringstream own;
    std::streambuf *const terminal = std::cerr.rdbuf(own.rdbuf());
    const int status = run_command_line(arguments);
    std::cerr.rdbuf(terminal);
    const std::string text = own.str();
    const auto all =
      mpi::concatenate(MPI_COMM_WORLD, std::vector<char>(text.begin(), text.end()));
    return {status, {all.begin(), all.end()}};
  }

  const SharedCase shared;
  const Settings settings{"Mesh/Shape=pipe",
                          "Mesh/Radius=0.3",
                          "Mesh/Length=0.6",
                          "Mesh/Cell size=0.15",
                          "Fluid/Viscosity model=faulty",
                          "Time/Period=1",
                          "Time/Time points=3",
                          "Boundaries/inlet/Type=inflow",
                          "Boundaries/inlet/Flow=1 + sin(2*pi*t/T)",
                          "Boundaries/outlet/Type=faulty",
                          "Boundaries/wall/Type=wall",
                          "Sources/a/Type=faulty",
                          "Output/Frames per period=0"};
};

TEST_F(Failures, OfAnyTypeInAnyPluginGiveOneMessage)
{
  for (const std::string &place : places)
    for (const Fault &kind : faults)
      {
        SCOPED_TRACE(place + ", " + kind.words);
        faulty_place = place;
        fault = kind.raise;
        const auto [status, text] = outcome_of(shared.arguments("", settings));
        EXPECT_EQ(status, kind.status);
        EXPECT_TRUE(contains(text, kind.words)) << text;
        EXPECT_EQ(std::count(text.begin(), text.end(), '\n'), 1) << text;
        EXPECT_FALSE(std::filesystem::exists(shared.output + "/summary.json"));
      }
  faulty_place = "";
  EXPECT_EQ(outcome_of(shared.arguments("", settings)), std::pair(0, std::string()));
}

TEST_F(Failures, ReachEveryRankOfAProgramWithEveryMethod)
{
  for (const std::string method : {"multigrid", "jacobi", "time stepping"})
    for (const std::string &place : places)
      {
        SCOPED_TRACE(testing::Message() << place << ", " << method);
        const auto run = [&] {
          Simulation simulation(shared.parameters(
            "", settings + Settings{"Solver/Method=" + method, "Solver/Maximum steps=3",
                                    "Time/Steps per cycle=10", "Time/Cycles=1"}));
          simulation.solve();
          simulation.write_results();
        };
        faulty_place = place;
        fault = faults[0].raise;
        expect_input_error(run, {"a bad value"});
        fault = faults[1].raise;
        if (mpi::size(MPI_COMM_WORLD) == 1)
          EXPECT_THROW(run(), std::out_of_range);
        else
          EXPECT_THROW(run(), std::runtime_error);
      }
}

TEST_F(Failures, EndASweep)
{
  faulty_place = "viscosity";
  fault = faults[1].raise;
  const auto [status, text] =
    outcome_of(Settings{"sweep"} + shared.arguments("", settings) +
               Settings{"--vary", "Fluid/Density=1,2"});
  EXPECT_EQ(status, 1);
  EXPECT_TRUE(contains(text, "no such key")) << text;
}

TEST(StrandedRanks, EndTheJobWithOneMessage)
{
  if (mpi::size(MPI_COMM_WORLD) > 1)
    return mpi::together(MPI_COMM_WORLD, [] {
      if (!mpi::is_root(MPI_COMM_WORLD))
        throw InputError("a bad value");
      MPI_Barrier(MPI_COMM_WORLD);
    });

  const ProgramRun run({"--gtest_filter=StrandedRanks.*"}, 3, "timeout 120",
                       std::filesystem::read_symlink("/proc/self/exe"));
  EXPECT_EQ(run.status, 2);
  const std::string message = "Error: a bad value";
  EXPECT_NE(run.standard_error.find(message), std::string::npos) << run.standard_error;
  EXPECT_EQ(run.standard_error.find(message), run.standard_error.rfind(message));
}
