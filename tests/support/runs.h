#pragma once

#include <hb_ns/mesh/mesh.h>
#include <hb_ns/solvers/solution.h>

#include <support/files.h>

#include <map>
#include <memory>

namespace hb_ns
{
  class Case;
}

namespace hb_ns::tests
{
  /// Each as for --set.
  using Settings = std::vector<std::string>;

  Settings
  operator+(Settings first, const Settings &second);

  /// A file of the project, such as "prm/bifurcation.prm".
  std::string
  project_file(const std::string &name);

  /// The default case on a mesh of about a thousand cells, with five time points.
  Settings
  small_bifurcation();

  /// A coarse pipe with a pulse and an RCR outlet whose capacitor takes three periods to
  /// charge. The outlet's mean pressure is 120,000.
  Settings
  windkessel_pipe(const Settings &inlet = {"Type=inflow", "Flow=4 + 2*sin(2*pi*t/T)"});

  /// Walls that take up about as much as the outlets' capacitors of small_bifurcation().
  Settings
  soft_walls();

  /// Each setting behind a --set.
  std::vector<std::string>
  as_options(const Settings &settings);

  /// A number or truth value in a folder's summary.json, at a path such as
  /// "/faces/inlet/area".
  double
  summary_in(const std::string &folder, const std::string &path);

  /// A case that is read, and on request solved, in this process. The mesh's error is
  /// estimated only if the settings ask for it.
  class CaseRun
  {
  public:
    /// `file` may be empty, so that the settings are all there is.
    CaseRun(const std::string &file, const Settings &settings);
    ~CaseRun();

    Case &
    operator*()
    {
      return *run;
    }

    const Mesh &
    mesh() const;

    /// Solves once, and gives the fields on the whole mesh.
    const Solution &
    attempt();

    /// The same, but fails the test unless the run converges.
    const Solution &
    solve();

    /// Solves, writes the results and returns the scalar ones.
    std::map<std::string, double>
    scalars();

    const std::string &
    log_text() const;

    TemporaryFolder folder;

  private:
    struct Text;
    std::unique_ptr<Text> text;
    std::unique_ptr<Case> run;
    std::optional<Solution> solution;
  };

  using VelocityField = std::function<Point(const Point &point, double time)>;

  /// The root mean square over volume and period, relative to that of the exact velocity.
  double
  velocity_error(const Mesh &mesh, const PeriodicField &flow, const VelocityField &exact);

  /// The same against another flow on the mesh.
  double
  velocity_difference(const Mesh &mesh,
                      const PeriodicField &flow,
                      const PeriodicField &reference);

  /// A run of the program hb_ns, with its output folder.
  class ProgramRun
  {
  public:
    /// `prefix` is put before the command, for the environment or a time limit.
    ProgramRun(const std::vector<std::string> &arguments,
               unsigned int n_ranks = 1,
               const std::string &prefix = "",
               std::string program = HB_NS_PROGRAM);

    /// Solves a case into output(), or runs another `command` on it.
    ProgramRun(const std::string &file,
               const Settings &settings,
               unsigned int n_ranks = 1,
               const std::vector<std::string> &more_arguments = {},
               const std::string &prefix = "",
               const std::string &command = "");

    std::string
    output(const std::string &file = "") const;

    double
    summary(const std::string &path) const
    {
      return summary_in(output(), path);
    }

    int status = -1;
    std::string standard_output;
    std::string standard_error;

  private:
    void
    run(const std::vector<std::string> &arguments,
        unsigned int n_ranks,
        const std::string &prefix);

    std::string program = HB_NS_PROGRAM;
    TemporaryFolder folder;
  };

  /// A prefix that sends a signal `delay` seconds after the run has printed `words`.
  std::string
  signal_after(const std::string &words, const std::string &signal, double delay = 0);

  using Columns = std::map<std::string, std::vector<double>>;

  Columns
  read_columns(const std::string &csv_file);

  /// The paper's error: the integral of the difference's size over that of the
  /// reference's.
  double
  relative_error(const std::vector<double> &values, const std::vector<double> &reference);
} // namespace hb_ns::tests
