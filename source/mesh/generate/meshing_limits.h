#pragma once

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/parameters.h>

#include <optional>

namespace hb_ns
{
  class TooManyCells : public InputError
  {
  public:
    using InputError::InputError;
  };

  /// The entries Maximum cells and Time limit of a Mesh subsection.
  class MeshingLimits
  {
  public:
    explicit MeshingLimits(const Section &section);

    /// Refuses a mesh of too many cells, be they counted or foreseen.
    void
    check(double n_cells, const std::string &source) const;

    /// The seconds that one attempt may take.
    double
    seconds_for(double n_cells, double n_solids = 1) const;

    /// The same after checking a forecast.
    double
    seconds_for(double n_cells, const std::string &source, double n_solids = 1) const;

    std::size_t most_cells;

  private:
    std::optional<double> seconds;
  };
} // namespace hb_ns
