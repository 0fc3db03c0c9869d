#include "archive.h"

#include "base/parallel/rows.h"

#include <hb_ns/base/exceptions.h>

#include <algorithm>
#include <utility>

namespace hb_ns::marching
{
  namespace
  {
    /// Replaces each key by its place among the distinct keys of all ranks, and returns
    /// the number of these.
    std::size_t
    rank_keys(MPI_Comm communicator, std::vector<unsigned int> &keys)
    {
      const auto n_possible = static_cast<std::size_t>(
        mpi::max(communicator,
                 keys.empty() ? 0 : *std::max_element(keys.begin(), keys.end()) + 1));
      const RowExchange exchange(communicator, RowShare(communicator, n_possible).size,
                                 keys);
      std::vector<unsigned int> places =
        exchange.deliver(std::vector<unsigned int>(keys.size(), 1), 1);
      const std::vector<std::size_t> starts =
        rank_starts(communicator, std::count(places.begin(), places.end(), 1U));
      unsigned int next = starts[mpi::rank(communicator)];
      for (unsigned int &place : places)
        next += std::exchange(place, next);
      keys = exchange.fetch(places, 1);
      return starts.back();
    }
  } // namespace

  template <typename Number>
  const std::vector<Number> &
  Archive::stored(const std::string &name) const
  {
    const auto entry = source.find(name);
    if (entry == source.end() ||
        !std::holds_alternative<std::vector<Number>>(entry->second))
      throw InputError("The checkpoint lacks the array march_" + name +
                       ". Start without --restart, or from another folder.");
    return std::get<std::vector<Number>>(entry->second);
  }

  void
  Archive::shared(const std::string &name, std::vector<double> &values)
  {
    if (is_reading())
      values = mpi::concatenate(communicator, stored<double>(name));
    else
      (*target)[name] = mpi::is_root(communicator) ? values : std::vector<double>();
  }

  template <typename Number>
  void
  Archive::spread(const std::string &name,
                  std::vector<Number> &records,
                  const std::vector<unsigned int> &keys)
  {
    std::vector<unsigned int> places = keys;
    const std::size_t n_records = rank_keys(communicator, places);
    const RowShare share(communicator, n_records);
    const RowExchange exchange(communicator, share.size, places);
    if (is_reading())
      {
        const std::vector<Number> &part = stored<Number>(name);
        const std::size_t width = rank_starts(communicator, part.size()).back() /
                                  std::max<std::size_t>(n_records, 1);
        records =
          exchange.fetch(redivided(communicator, part, share.size * width), width);
      }
    else
      {
        const std::size_t width =
          mpi::max(communicator, keys.empty() ? 0 : records.size() / keys.size());
        (*target)[name] = exchange.deliver(records, width);
      }
  }

  template void
  Archive::spread(const std::string &,
                  std::vector<float> &,
                  const std::vector<unsigned int> &);
  template void
  Archive::spread(const std::string &,
                  std::vector<double> &,
                  const std::vector<unsigned int> &);
} // namespace hb_ns::marching
