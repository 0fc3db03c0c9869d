#pragma once

#include "results.h"
#include "results/files/output_folder.h"
#include "spread_solution.h"

namespace hb_ns
{
  /// Collects what the plugins find, for the summary and the report.
  class Findings : public ResultOutput
  {
  public:
    struct Scalar
    {
      std::vector<std::string> path;
      double value;
      std::string shown_in;
    };

    struct WallField
    {
      std::string name;
      /// By the vertices of `wall`.
      std::vector<float> values;
      std::string shown_in;
    };

    /// One of a study's meshes. Only those after the first have errors.
    struct StudiedMesh
    {
      std::size_t n_cells;
      std::optional<Errors> errors;
    };

    Findings(const ResultInput &input,
             SpreadSolution &fields,
             Log &log,
             StagedFolder &folder);

    /// Gathers all fields, which the built-in results therefore never ask for.
    const Solution &
    solution() const override;

    const Waveform &
    flow(unsigned int face) const override;

    const Waveform &
    pressure(unsigned int face) const override;

    Log &
    log() override;

    void
    add_scalar(const std::vector<std::string> &path,
               double value,
               const std::string &shown_in) override;

    void
    add_wall_field(const std::string &name,
                   const std::vector<double> &values,
                   const std::string &shown_in) override;

    void
    add_curves(const std::string &file, const std::vector<Curve> &columns) override;

    void
    add_file(const std::string &file, const std::string &bytes) override;

    void
    add_volume_file(const std::string &file, const VolumeView &view);

    const ResultInput &input;
    SpreadSolution &fields;
    /// The solution without its fields' coefficients.
    const Solution &outline;
    /// All walls as one surface.
    const Patch wall;
    std::vector<Scalar> scalars;
    std::vector<WallField> wall_fields;
    /// Up to this run's mesh; empty unless it is one of a study.
    std::vector<StudiedMesh> mesh_study;
    double target_mesh_error = 0;

  private:
    Log &run_log;
    StagedFolder &folder;
    std::vector<Waveform> flows;
    std::vector<Waveform> pressures;
  };

  /// A result that leaves the fields on their ranks.
  class BuiltInResult : public Result
  {
  public:
    void
    evaluate(ResultOutput &output) const final
    {
      add_to(dynamic_cast<Findings &>(output));
    }

    virtual void
    add_to(Findings &output) const = 0;
  };

  /// The entry `Samples per period`.
  unsigned int
  samples_per_period(const Section &output);
} // namespace hb_ns
