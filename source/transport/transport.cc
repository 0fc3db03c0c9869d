#include "transport.h"

#include "base/limits.h"
#include "base/parallel/interruption.h"
#include "base/text/text.h"
#include "scalar_solver.h"

#include <hb_ns/base/mpi.h>

#include <fmt/core.h>

namespace hb_ns
{
  Entries
  TransportSettings::entries()
  {
    return {
      {"Age", "false", "Whether to find how long ago the blood came in."},
      {"Tracers", "false",
       "Whether to find the fraction of the blood from each inlet, and where each "
       "inlet's blood leaves."},
      {"Haemolysis", "none", "The power law's fit: giersiepen, song or zhang; or none."},
      {"Diffusivity", "1e-3 cm^2/s",
       "D. Without any, the age at walls and in closed eddies has no bound. The default "
       "gives layers at the wall that usual meshes resolve."},
      {"Time points", "auto",
       "An odd number. By default that of the flow, or after time stepping what its "
       "spectrum needs, up to 31."}};
  }

  TransportSettings::TransportSettings(Section &section, const Units &units)
    : pascal(units.size_of("Pa"))
  {
    section.declare(entries());
    age = section.boolean("Age");
    tracers = section.boolean("Tracers");
    const std::map<std::string, HaemolysisFit> fits{
      {"giersiepen", {3.62e-5, 2.416, 0.785}},
      {"song", {1.8e-6, 1.991, 0.765}},
      {"zhang", {1.228e-5, 1.9918, 0.6606}}};
    if (const std::string fit =
          section.choice("Haemolysis", {"none", "giersiepen", "song", "zhang"});
        fit != "none")
      haemolysis = fits.at(fit);
    diffusivity = section.quantity("Diffusivity", {0, 2, -1}, units, Range::non_negative);
    if (!same_name(section.text("Time points"), "auto"))
      n_time_points = section.integer("Time points", 1, limits::max_time_points);
    if (n_time_points.value_or(1) % 2 == 0)
      section.reject("Time points", "Give an odd number.");
  }

  namespace
  {
    using transport::CarryingFlow;
    using Outflow = transport::ScalarEquations::Outflow;

    /// A scalar, and how its results are shown.
    struct Request
    {
      CarriedScalar scalar;
      /// The keys of its value at an outlet.
      std::vector<std::string> path;
      std::string shown_in = {};
      double lowest = -std::numeric_limits<double>::infinity();
      double highest = std::numeric_limits<double>::infinity();
      double exponent = 1;
      /// Its value at an outlet is then the share of its inlet's flow.
      bool is_tracer = false;
    };

    std::vector<Request>
    requests_of(const TransportSettings &settings, const CarryingFlow &flow)
    {
      constexpr double unbounded = std::numeric_limits<double>::infinity();
      std::vector<Request> requests;
      if (settings.age)
        requests.push_back({{"Age",
                             [](const auto &) {
                               return 1.;
                             }},
                            {"mean_age"},
                            "s",
                            0});
      for (const CarryingFlow::Cap &cap : flow.caps)
        if (settings.tracers && cap.is_inlet)
          requests.push_back({{"Fraction_" + cap.name, {}, {{cap.name, 1.}}},
                              {"share_of", cap.name},
                              "%",
                              0,
                              1,
                              1,
                              true});
      if (const auto &fit = settings.haemolysis)
        {
          // Its root, unlike the index itself, adds up along a path.
          const auto damage =
            [fit = *fit, pascal = settings.pascal](const CarriedScalar::Place &place) {
              return std::pow(fit.constant *
                                std::pow(place.shear_stress / pascal, fit.alpha),
                              1 / fit.beta);
            };
          requests.push_back(
            {{"Haemolysis", damage}, {"haemolysis_index"}, "", 0, unbounded, fit->beta});
        }
      for (const CarriedScalar &scalar : settings.others)
        {
          for (const auto &entry : scalar.inlet_values)
            if (std::none_of(flow.caps.begin(), flow.caps.end(), [&](const auto &cap) {
                  return cap.is_inlet && cap.name == entry.first;
                }))
              throw InputError(fmt::format("The scalar '{}' has a value for '{}', which "
                                           "is no inlet of this flow. Take it out.",
                                           scalar.name, entry.first));
          requests.push_back({scalar, {"mean_" + scalar.name}});
        }
      return requests;
    }

    /// A sharp front undershoots, so a share may be just below zero. Their sum is kept.
    void
    clip_shares(std::vector<ScalarSolution::FaceValue> &shares)
    {
      double sum = 0, clipped_sum = 0;
      for (const auto &share : shares)
        {
          sum += share.value;
          clipped_sum += std::max(share.value, 0.);
        }
      for (auto &share : shares)
        share.value = share.value > 0 ? share.value * sum / clipped_sum : 0;
    }

    std::vector<ScalarSolution::FaceValue>
    face_values(const Request &request,
                const CarryingFlow &flow,
                const std::vector<Outflow> &outflows)
    {
      // What flows back out through an inlet has not stayed.
      double net_inflow = 0;
      double largest_outflow = 0;
      for (std::size_t i = 0; i < outflows.size(); ++i)
        {
          net_inflow -= request.scalar.inlet_values.count(flow.caps[i].name) > 0
                          ? outflows[i].net_flux
                          : 0;
          largest_outflow = std::max(largest_outflow, flow.caps[i].mean_outflow);
        }
      std::vector<ScalarSolution::FaceValue> values;
      for (std::size_t i = 0; i < outflows.size(); ++i)
        if (const CarryingFlow::Cap &cap = flow.caps[i];
            request.is_tracer
              ? cap.mean_outflow > 1e-6 * largest_outflow &&
                  request.scalar.inlet_values.count(cap.name) == 0
              : cap.mean_outflow > std::max(-cap.mean_flow, 1e-6 * largest_outflow))
          {
            const double value = request.is_tracer ? outflows[i].net_flux / net_inflow
                                                   : outflows[i].mean_value;
            values.push_back({cap.face, request.path,
                              request.exponent == 1
                                ? value
                                : std::pow(std::max(value, 0.), request.exponent),
                              request.shown_in});
          }
      if (request.is_tracer)
        clip_shares(values);
      return values;
    }

    /// The reverse of scalar_field().
    std::vector<double>
    scalar_values(const Problem &problem,
                  const PeriodicField &field,
                  const std::size_t width)
    {
      AssertDimension(field.n_vertices(), problem.mesh.n_owned());
      const PeriodicField fitting = with_harmonics(field, problem.n_harmonics());
      std::vector<double> c(problem.mesh.n_owned() * width);
      for (std::size_t vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        problem.time.to_values(&fitting(vertex, 0, 0), &c[vertex * width]);
      return c;
    }

    PeriodicField
    scalar_field(const Problem &problem,
                 const std::vector<double> &c,
                 const std::size_t width)
    {
      const unsigned int n_harmonics = problem.time.n_harmonics();
      std::vector<Complex> owned(std::size_t{n_harmonics} * problem.mesh.n_owned());
      for (std::size_t vertex = 0; vertex < problem.mesh.n_owned(); ++vertex)
        problem.time.to_harmonics(&c[vertex * width], &owned[vertex * n_harmonics]);
      return {problem.time.period(), 1, n_harmonics, std::move(owned)};
    }
  } // namespace

  bool
  solve_transport(const FlowModel &model,
                  const TransportSettings &settings,
                  const unsigned int n_points,
                  Solution &solution,
                  ScalarFields &reached,
                  const std::function<void()> &after_each,
                  Log &log,
                  Timer &timer)
  {
    std::optional<Timer::Scope> scope(std::in_place, timer, "Transport: set up");

    const CarryingFlow flow(model, solution.flow, n_points);
    solution.scalars.clear();
    if (std::none_of(flow.caps.begin(), flow.caps.end(),
                     [](const auto &cap) { return cap.is_inlet; }))
      {
        log.warn("Nothing flows in, so there is no transport to find.");
        return true;
      }

    log.print(
      fmt::format("\nTransport on {} time point{}", n_points, n_points == 1 ? "" : "s"));
    bool has_converged = true;
    std::optional<transport::ScalarSolver> solver;
    for (const Request &request : requests_of(settings, flow))
      {
        const double diffusivity =
          request.scalar.diffusivity.value_or(settings.diffusivity);
        scope.emplace(timer, "Transport: set up");
        if (!solver || solver->equations.diffusivity != diffusivity)
          solver.emplace(flow, diffusivity);
        scope.emplace(timer, "Transport: solve");
        const std::string &name = request.scalar.name;
        const std::size_t width = solver->equations.width;
        std::vector<double> c = reached.count(name) > 0
                                  ? scalar_values(flow.problem, reached[name], width)
                                  : std::vector<double>();
        transport::ScalarSolver::Outcome outcome;
        try
          {
            outcome = solver->solve(request.scalar, c);
          }
        catch (const Interrupted &)
          {
            reached[name] = scalar_field(flow.problem, c, width);
            throw;
          }
        reached[name] = scalar_field(flow.problem, c, width);
        after_each();
        const auto [iterations, reduction] = outcome;
        log.print(
          fmt::format("  {}: residual {:.2e} after {} linear iterations   {:.1f} s", name,
                      reduction, iterations, timer.seconds()));
        if (!(reduction <= transport::ScalarSolver::tolerance))
          {
            has_converged = false;
            log.warn(fmt::format(
              "The transport of {} did not converge, and is left out of the results. "
              "Raise Transport/Diffusivity, and check that its source is finite.",
              name));
            continue;
          }
        solution.scalars.push_back(
          {name, reached[name], request.lowest, request.highest, request.exponent,
           diffusivity,
           face_values(request, flow, solver->equations.outflows(request.scalar, c))});
      }
    return has_converged;
  }
} // namespace hb_ns
