#pragma once

#include <hb_ns/discretization/functional.h>
#include <hb_ns/solvers/solution.h>

#include <optional>
#include <string>
#include <vector>

namespace hb_ns
{
  /// What a volume file shows.
  struct VolumeView
  {
    enum class Kind
    {
      instant,
      mean,
      harmonics
    };

    Kind kind;
    double time = 0;
    bool with_vorticity = false;
    bool with_q_criterion = false;
    /// If above zero, FFR is the mean pressure over it.
    double reference_pressure = 0;
  };

  /// The fluid's viscous traction on all walls together. Each member is by `vertices`.
  struct WallTraction
  {
    /// The mesh's numbers, ascending.
    std::vector<unsigned int> vertices;
    /// The integral of each vertex's shape function times the traction.
    PeriodicField forces;
    /// Its tangential part per area, smoothed as `Wall shear smoothing` asks.
    PeriodicField shear_stress;
    std::vector<double> tawss;
  };

  /// What a result can have of a solution while its fields stay on their ranks. Only
  /// hb_ns derives from it.
  class SolvedFields
  {
  public:
    virtual ~SolvedFields() = default;

    /// The solution without its fields' coefficients.
    virtual const Solution &
    outline() const = 0;

    /// Velocity and pressure at some of the mesh's vertices, in their order.
    virtual PeriodicField
    flow_at(const std::vector<unsigned int> &vertices) = 0;

    /// The course in time of a weighted sum of these.
    Waveform
    sample(Functional functional)
    {
      std::vector<unsigned int> vertices;
      for (Functional::Term &term : functional.terms)
        {
          vertices.push_back(term.vertex);
          term.vertex = vertices.size() - 1;
        }
      return functional.of(flow_at(vertices));
    }

    /// The time mean of one of the outline's scalars, at vertices of the faces.
    virtual std::vector<double>
    scalar_means_at(std::size_t scalar,
                    const std::vector<unsigned int> &vertices) const = 0;

    /// Each harmonic's share of the mean kinetic energy.
    virtual const std::vector<double> &
    energy_spectrum() const = 0;

    /// The face that pressure drops and FFR refer to: the entry `Reference face`, or the
    /// main inlet. A closed cavity has none.
    virtual std::optional<unsigned int>
    reference_face() const = 0;

    /// It is found once, for all results that ask.
    virtual const WallTraction &
    wall_traction() = 0;

    /// A .vtu file of the whole mesh, which all ranks write together.
    virtual void
    add_volume_file(const std::string &file, const VolumeView &view) = 0;
  };
} // namespace hb_ns
