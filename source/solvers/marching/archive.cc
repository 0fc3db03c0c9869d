#include "archive.h"

#include <hb_ns/base/exceptions.h>

#include <algorithm>

namespace hb_ns::marching
{
  namespace
  {
    /// On the first rank: where each rank's records stand among all distinct ones.
    struct RecordPlaces
    {
      RecordPlaces(MPI_Comm communicator, const std::vector<unsigned int> &keys)
      {
        if (!mpi::is_root(communicator))
          {
            mpi::send(communicator, 0, keys);
            return;
          }
        std::vector<unsigned int> all;
        for (unsigned int rank = 0; rank < mpi::size(communicator); ++rank)
          {
            by_rank.push_back(rank == 0 ? keys
                                        : mpi::receive<unsigned int>(communicator, rank));
            all.insert(all.end(), by_rank.back().begin(), by_rank.back().end());
          }
        std::sort(all.begin(), all.end());
        all.erase(std::unique(all.begin(), all.end()), all.end());
        n_records = all.size();
        for (std::vector<unsigned int> &places : by_rank)
          for (unsigned int &place : places)
            place = std::lower_bound(all.begin(), all.end(), place) - all.begin();
      }

      std::vector<std::vector<unsigned int>> by_rank;
      std::size_t n_records = 0;
    };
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
    mpi::on_root(communicator, [&] {
      if (is_reading())
        values = stored<double>(name);
      else
        (*target)[name] = values;
    });
    if (is_reading())
      mpi::broadcast(communicator, values);
  }

  template <typename Number>
  void
  Archive::spread(const std::string &name,
                  std::vector<Number> &records,
                  const std::vector<unsigned int> &keys)
  {
    const RecordPlaces places(communicator, keys);
    const bool is_root = mpi::is_root(communicator);
    if (is_reading())
      {
        const std::vector<Number> *whole = nullptr;
        mpi::on_root(communicator, [&] { whole = &stored<Number>(name); });
        if (!is_root)
          records = mpi::receive<Number>(communicator, 0);
        for (unsigned int rank = places.by_rank.size(); rank-- > 0;)
          {
            const std::size_t width =
              whole->size() / std::max<std::size_t>(places.n_records, 1);
            records.clear();
            for (const unsigned int place : places.by_rank[rank])
              records.insert(records.end(), whole->begin() + place * width,
                             whole->begin() + (place + 1) * width);
            if (rank > 0)
              mpi::send(communicator, rank, records);
          }
        return;
      }

    const std::size_t width =
      mpi::max(communicator, keys.empty() ? 0 : records.size() / keys.size());
    if (!is_root)
      return mpi::send(communicator, 0, records);
    std::vector<Number> whole(places.n_records * width);
    for (unsigned int rank = 0; rank < places.by_rank.size(); ++rank)
      {
        const std::vector<Number> part =
          rank == 0 ? records : mpi::receive<Number>(communicator, rank);
        for (std::size_t i = 0; i < places.by_rank[rank].size(); ++i)
          std::copy_n(part.begin() + i * width, width,
                      whole.begin() + places.by_rank[rank][i] * width);
      }
    (*target)[name] = std::move(whole);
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
