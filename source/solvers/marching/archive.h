#pragma once

#include "solvers/saved_state.h"

#include <hb_ns/base/mpi.h>
#include <hb_ns/solvers/solution.h>

namespace hb_ns::marching
{
  /**
   * Moves data between the ranks and their parts of a MarchState, in either direction, so
   * that a class lists its state once. Every function is collective.
   */
  class Archive
  {
  public:
    static Archive
    writing(MPI_Comm communicator, MarchState &state)
    {
      return {communicator, state, &state};
    }

    static Archive
    reading(MPI_Comm communicator, const MarchState &state)
    {
      return {communicator, state, nullptr};
    }

    bool
    is_reading() const
    {
      return target == nullptr;
    }

    bool
    has(const std::string &name) const
    {
      return source.count(name) > 0;
    }

    /// The first rank's values, which all ranks get back.
    void
    shared(const std::string &name, std::vector<double> &values);

    /// The same for single numbers, truth values and enumerations.
    template <typename... Numbers>
    void
    numbers(const std::string &name, Numbers &...values)
    {
      std::vector<double> all{static_cast<double>(values)...};
      shared(name, all);
      std::size_t i = 0;
      ((values = static_cast<Numbers>(all.at(i++))), ...);
    }

    void
    errors(const std::string &name, Errors &values)
    {
      numbers(name, values.velocity, values.flow, values.pressure_drop, values.tawss);
    }

    /// Records of one size, which are stored in the order of their `keys`.
    template <typename Number>
    void
    spread(const std::string &name,
           std::vector<Number> &records,
           const std::vector<unsigned int> &keys);

  private:
    Archive(MPI_Comm communicator, const MarchState &source, MarchState *target)
      : communicator(communicator)
      , source(source)
      , target(target)
    {
    }

    template <typename Number>
    const std::vector<Number> &
    stored(const std::string &name) const;

    MPI_Comm communicator;
    const MarchState &source;
    MarchState *target;
  };
} // namespace hb_ns::marching
