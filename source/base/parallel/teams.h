#pragma once

#include <hb_ns/base/mpi.h>

namespace hb_ns
{
  /// The ranks of a communicator in teams of about one size, each led by its first rank.
  class Teams
  {
  public:
    Teams(MPI_Comm communicator, const unsigned int most_teams)
      : n_teams(std::min(most_teams, mpi::size(communicator)))
      , all(communicator)
    {
      while (own + 1 < n_teams && leader_of(own + 1) <= mpi::rank(all))
        ++own;
      MPI_Comm_split(all, own, 0, &members);
    }

    Teams(const Teams &) = delete;
    Teams &
    operator=(const Teams &) = delete;

    ~Teams()
    {
      MPI_Comm_free(&members);
    }

    bool
    leads() const
    {
      return mpi::is_root(members);
    }

    unsigned int
    leader_of(const unsigned int team) const
    {
      return team * mpi::size(all) / n_teams;
    }

    /// Gives each leader the `values` of all ranks, one rank after the other.
    template <typename Value>
    std::vector<Value>
    gather(const std::vector<Value> &values) const
    {
      const std::vector<int> counts =
        mpi::concatenate(all, std::vector<int>(1, values.size()));
      std::vector<int> starts{0};
      for (const int count : counts)
        starts.push_back(starts.back() + count);
      std::vector<Value> gathered(leads() ? starts.back() : 0);
      const mpi::RecordType record(sizeof(Value));
      for (unsigned int team = 0; team < n_teams; ++team)
        MPI_Gatherv(values.data(), values.size(), record.type, gathered.data(),
                    counts.data(), starts.data(), record.type, leader_of(team), all);
      return gathered;
    }

    const unsigned int n_teams;
    /// This rank's team, and its communicator.
    unsigned int own = 0;
    MPI_Comm members = MPI_COMM_NULL;

  private:
    MPI_Comm all;
  };
} // namespace hb_ns
