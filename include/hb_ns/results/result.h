#pragma once

#include <hb_ns/boundary/condition.h>
#include <hb_ns/equations/fluid.h>
#include <hb_ns/mesh/mesh.h>
#include <hb_ns/results/solved_fields.h>
#include <hb_ns/solvers/solution.h>

#include <stdexcept>

namespace hb_ns
{
  /// The case that results are about. It outlives them.
  struct ResultInput
  {
    /// The Output subsection, which holds every plugin's entries.
    Section section;
    const Mesh &mesh;
    /// By face.
    std::vector<FaceRole> roles;
    Fluid fluid;
    Units units;
    /// The walls that move.
    std::vector<unsigned int> elastic_faces = {};
  };

  /// A column of a CSV file.
  struct Curve
  {
    std::string name;
    std::function<double(double time)> value;
  };

  /**
   * The solution, and the places where a result goes. Values are in the case's units;
   * a `shown_in` such as "mmHg" is the unit in which the report shows them.
   */
  class ResultOutput
  {
  public:
    virtual ~ResultOutput() = default;

    /// Gathers all fields on the first rank, which fields() does not.
    virtual const Solution &
    solution() const = 0;

    /// It is not pure, so that a program's own stand-in for this class need not have it.
    virtual SolvedFields &
    fields()
    {
      throw std::logic_error("This ResultOutput has no fields().");
    }

    /// The flow out through a face.
    virtual const Waveform &
    flow(unsigned int face) const = 0;

    /// A face's pressure, as the mean over its area.
    virtual const Waveform &
    pressure(unsigned int face) const = 0;

    virtual Log &
    log() = 0;

    /// A number for summary.json and sweeps, at a path such as {"faces", "inlet", "ffr"}.
    virtual void
    add_scalar(const std::vector<std::string> &path,
               double value,
               const std::string &shown_in) = 0;

    /// A point array of wall.vtu and a colouring in the report, by the mesh's vertices.
    virtual void
    add_wall_field(const std::string &name,
                   const std::vector<double> &values,
                   const std::string &shown_in) = 0;

    /// A CSV file with the time and these columns, `Samples per period` rows long.
    virtual void
    add_curves(const std::string &file, const std::vector<Curve> &columns) = 0;

    /// Any other file, by its path within the output folder.
    virtual void
    add_file(const std::string &file, const std::string &bytes) = 0;
  };

  /// A plugin whose constructor checks its entries before the solve.
  class Result
  {
  public:
    virtual ~Result() = default;

    virtual void
    evaluate(ResultOutput &output) const = 0;
  };

  /// Every registered result takes part in every run.
  using ResultPlugins = Registry<Result, const ResultInput &>;
} // namespace hb_ns
