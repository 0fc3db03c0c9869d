#include "base/text/text.h"
#include "boundary/network/orbit.h"

#include <support/runs.h>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <numeric>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  struct SolvedNetwork
  {
    explicit SolvedNetwork(const std::string &file)
      : circuit(network::read_network(file, network::Use::alone, log))
      , orbit(circuit)
    {
      orbit.find();
      for (const auto &[name, kind, values] : curves_of(circuit, orbit))
        curves[name] = values;
      for (unsigned int i = 0; i < circuit.variables.size(); ++i)
        curves[circuit.variables[i].name] = orbit.curve(i);
    }

    double
    mean(const std::string &name) const
    {
      return std::accumulate(curves.at(name).begin(), curves.at(name).end(), 0.) /
             network::Orbit::n_steps;
    }

    double
    highest(const std::string &name) const
    {
      return *std::max_element(curves.at(name).begin(), curves.at(name).end());
    }

    double
    lowest(const std::string &name) const
    {
      return *std::min_element(curves.at(name).begin(), curves.at(name).end());
    }

    double
    at(const std::string &name, const double time) const
    {
      const std::vector<double> &values = curves.at(name);
      const double place = time / circuit.period.value_or(1) * values.size();
      const std::size_t step = place;
      return values[step % values.size()] +
             (place - step) *
               (values[(step + 1) % values.size()] - values[step % values.size()]);
    }

    Log log;
    network::Network circuit;
    network::Orbit orbit;
    Columns curves;
  };

  std::string
  shipped(const std::string &name)
  {
    return data_path("networks/" + name + ".json");
  }

  void
  expect_shipped_result(const std::string &name, const double tolerance)
  {
    const SolvedNetwork solved(shipped(name));
    const auto result = nlohmann::json::parse(read_file(shipped("result_" + name)));
    const std::map<std::string, std::string> prefixes{{"y", ""},
                                                      {"flow_in", "Q_in_"},
                                                      {"flow_out", "Q_out_"},
                                                      {"pressure_in", "P_in_"},
                                                      {"pressure_out", "P_out_"}};
    Columns found, wanted;
    for (const auto &[key, prefix] : prefixes)
      for (const auto &row : result["name"].items())
        if (const std::string curve = prefix + row.value().get<std::string>();
            result.contains(key) && !starts_with(curve, "valve_status"))
          {
            wanted[curve].push_back(result[key][row.key()]);
            found[curve].push_back(solved.at(curve, result["time"][row.key()]));
          }
    ASSERT_GE(wanted.size(), 4U);
    for (const auto &[curve, values] : wanted)
      EXPECT_LT(relative_error(found[curve], values), tolerance) << name << ", " << curve;
  }

  const std::string one_vessel =
    R"({"vessels": [{"vessel_id": 0, "vessel_name": "tube", "zero_d_element_type": "BloodVessel",
"zero_d_element_values": {"R_poiseuille": 2}, "boundary_conditions": {"inlet": "in", "outlet": "out"}}],
"boundary_conditions": [{"bc_name": "in", "bc_type": "FLOW", "bc_values": {"t": [0, 0.2, 0.8], "Q": [1, 3, 1]}},
{"bc_name": "out", "bc_type": "RCR", "bc_values": {"Rp": 1, "C": 1000, "Rd": 10, "Pd": 5}}]})";
} // namespace

TEST(Networks, MatchTheResultsOfSvZeroDSolverThatArePeriodic)
{
  SKIP_WITHOUT_DATA();
  expect_shipped_result("steadyFlow_blood_vessel_junction", 1e-8);
  expect_shipped_result("pulsatileFlow_CStenosis_steadyPressure", 0.01);
  expect_shipped_result("valve_tanh", 0.01);
}

TEST(Networks, ClosedLoopsReachTheirConvergedMeansAndKeepTheirBlood)
{
  SKIP_WITHOUT_DATA();
  const SolvedNetwork heart(shipped("closedLoopHeart_singleVessel"));
  EXPECT_NEAR(heart.mean("Q_in_branch0_seg0") / 44.08, 1, 0.01);
  EXPECT_NEAR(heart.mean("P_in_branch0_seg0") / 69.38, 1, 0.01);
  EXPECT_NEAR(heart.highest("Q_in_branch0_seg0") / 133.8, 1, 0.01);
  for (const double time : {0., 0.3, 0.7})
    EXPECT_NEAR(heart.at("V_RA", time) + heart.at("V_RV", time) + heart.at("V_LA", time) +
                  heart.at("V_LV", time) + 0.556854 * heart.at("P_aorta", time) +
                  0.238401833 * heart.at("P_c_RCR_aorta", time),
                269, 1e-3);

  const SolvedNetwork chambers(shipped("closed_loop_two_hill"));
  EXPECT_NEAR(chambers.mean("Q_out_AR_SYS") / 105.1e-6, 1, 0.01);
  EXPECT_NEAR(chambers.mean("P_in_AR_SYS") / 10'832, 1, 0.01);
  EXPECT_NEAR(chambers.highest("V_LV") / 114.2e-6, 1, 0.01);
  EXPECT_NEAR(chambers.lowest("V_LV") / 40.7e-6, 1, 0.01);

  const SolvedNetwork coronaries(shipped("closedLoopHeart_withCoronaries"));
  double outflow = 0;
  for (const char *vessel : {"0", "1", "2", "3"})
    outflow += coronaries.mean(std::string("Q_out_branch") + vessel + "_seg0");
  EXPECT_NEAR(outflow / coronaries.mean("Q_LV"), 1, 1e-4);
  const SolvedNetwork pump(shipped("chamber_elastance_inductor"));
  EXPECT_NEAR(pump.mean("Q_valve0") / pump.mean("Q_out_vessel"), 1, 0.002);
}

TEST(Networks, TheCommandNeedsNoCyclesToChargeACapacitor)
{
  // Its time constant is 12,500 periods.
  const TemporaryFolder folder;
  const ProgramRun run(
    {"network", folder.write("tube.json", one_vessel), "--output", folder.path("out")});
  ASSERT_EQ(run.status, 0) << run.standard_error;
  const Columns curves = read_columns(folder.path("out/network.csv"));
  EXPECT_EQ(curves.at("time").at(250), 0.2);
  EXPECT_NEAR(curves.at("Q_out_tube").at(250), 3, 1e-9);
  EXPECT_NEAR(curves.at("P_in_tube").at(250), 5 + 10 * 2 + (1 + 2) * 3, 0.01);
}

TEST(Networks, FaultsAreRefusedByName)
{
  const TemporaryFolder folder;
  const auto expect_refusal =
    [&](const std::vector<std::pair<std::string, std::string>> &changes,
        std::vector<std::string> words) {
      std::string text = one_vessel;
      for (const auto &[from, to] : changes)
        text = replace_all(text, from, to);
      words.emplace_back("bad.json");
      expect_input_error([&] { SolvedNetwork(folder.write("bad.json", text)); }, words);
    };
  const std::string rcr =
    R"("RCR", "bc_values": {"Rp": 1, "C": 1000, "Rd": 10, "Pd": 5})";
  expect_refusal({{"BloodVessel", "Aqueduct"}}, {"'tube'", "Aqueduct", "BloodVesselCRL"});
  expect_refusal({{R"(, "outlet": "out")", ""}}, {"'tube'", "outlet is a loose end"});
  expect_refusal({{R"("outlet": "out")", R"("outlet": "exit")"}},
                 {"'exit'", "no such block"});
  expect_refusal({{rcr, R"("FLOW", "bc_values": {"Q": 2})"}}, {"singular", "tube"});
  expect_refusal({{rcr, R"("FLOW", "bc_values": {"Q": 1})"},
                  {R"("R_poiseuille": 2)", R"("R_poiseuille": 2, "C": 1)"}},
                 {"no periodic state", "tube"});
  expect_refusal({{R"("Pd")", R"("pd")"}}, {"'out'", "'pd' is unknown"});
  expect_refusal({{R"("C": 1000)", R"("C": -1)"}}, {"'out'", "'C' is -1"});
  expect_refusal({{"[1, 3, 1]", "[1, 3]"}}, {"'in'", "'t'"});
  expect_refusal({{R"("Pd": 5)", R"("Pd": [5, 6], "t": [0, 1])"}}, {"'out'", "period"});
  expect_refusal({{"}]}", "}]"}}, {"not valid JSON", "line"});
}
