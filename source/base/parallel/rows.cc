#include "rows.h"

#include <numeric>

namespace hb_ns
{
  namespace
  {
    std::vector<int>
    starts_of(const std::vector<int> &counts)
    {
      std::vector<int> starts(counts.size() + 1);
      std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
      return starts;
    }

    void
    send_records(MPI_Comm communicator,
                 const void *const from,
                 const std::vector<int> &n_sent,
                 void *const to,
                 const std::vector<int> &n_received,
                 const std::size_t record_bytes)
    {
      if (record_bytes == 0)
        return;
      const mpi::RecordType record(record_bytes);
      MPI_Alltoallv(from, n_sent.data(), starts_of(n_sent).data(), record.type, to,
                    n_received.data(), starts_of(n_received).data(), record.type,
                    communicator);
    }
  } // namespace

  RowShare::RowShare(MPI_Comm communicator,
                     const std::size_t n_rows,
                     const std::size_t block)
  {
    const std::size_t n_blocks = (n_rows + block - 1) / block;
    const auto start_of = [&](const std::size_t rank) {
      return std::min(n_rows, n_blocks * rank / mpi::size(communicator) * block);
    };
    first = start_of(mpi::rank(communicator));
    size = start_of(mpi::rank(communicator) + 1) - first;
  }

  std::vector<std::size_t>
  rank_starts(MPI_Comm communicator, const std::size_t count)
  {
    std::vector<std::size_t> starts = mpi::concatenate(communicator, std::vector{count});
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    starts.insert(starts.begin(), 0);
    return starts;
  }

  RowExchange::RowExchange(MPI_Comm communicator,
                           const std::size_t n_held,
                           const std::vector<unsigned int> &listed)
    : communicator(communicator)
    , n_held(n_held)
    , n_listed(mpi::size(communicator))
    , n_asked(n_listed.size())
  {
    const std::vector<std::size_t> starts = rank_starts(communicator, n_held);
    const auto holder_of = [&](const unsigned int row) {
      return std::upper_bound(starts.begin(), starts.end(), row) - starts.begin() - 1;
    };
    for (const unsigned int row : listed)
      ++n_listed.at(holder_of(row));

    std::vector<int> next_places = starts_of(n_listed);
    std::vector<unsigned int> wanted(listed.size());
    for (const unsigned int row : listed)
      {
        const auto holder = holder_of(row);
        places.push_back(next_places[holder]++);
        wanted[places.back()] = row - starts[holder];
      }

    MPI_Alltoall(n_listed.data(), 1, MPI_INT, n_asked.data(), 1, MPI_INT, communicator);
    asked.resize(starts_of(n_asked).back());
    send(wanted.data(), n_listed, asked.data(), n_asked, sizeof(unsigned int));
  }

  void
  RowExchange::send(const void *const from,
                    const std::vector<int> &n_sent,
                    void *const to,
                    const std::vector<int> &n_received,
                    const std::size_t row_bytes) const
  {
    send_records(communicator, from, n_sent, to, n_received, row_bytes);
  }

  template <typename Value>
  std::vector<Value>
  redivided(MPI_Comm communicator,
            const std::vector<Value> &values,
            const std::size_t n_wanted)
  {
    const std::vector<std::size_t> before = rank_starts(communicator, values.size());
    const std::vector<std::size_t> after = rank_starts(communicator, n_wanted);
    const auto overlaps = [rank = mpi::rank(communicator)](const auto &own,
                                                           const auto &others) {
      std::vector<int> counts;
      for (std::size_t other = 0; other + 1 < others.size(); ++other)
        counts.push_back(std::clamp(others[other + 1], own[rank], own[rank + 1]) -
                         std::clamp(others[other], own[rank], own[rank + 1]));
      return counts;
    };
    std::vector<Value> result(n_wanted);
    send_records(communicator, values.data(), overlaps(before, after), result.data(),
                 overlaps(after, before), sizeof(Value));
    return result;
  }

  template std::vector<float>
  redivided(MPI_Comm, const std::vector<float> &, std::size_t);
  template std::vector<double>
  redivided(MPI_Comm, const std::vector<double> &, std::size_t);
} // namespace hb_ns
