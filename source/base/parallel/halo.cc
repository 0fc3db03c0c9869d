#include "halo.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace hb_ns
{
  Halo::Halo(MPI_Comm communicator,
             const unsigned int n_owned,
             const std::vector<Address> &ghosts)
    : ranks(communicator)
    , owned_count(n_owned)
  {
    const unsigned int n_ranks = mpi::size(communicator);
    std::vector<int> n_wanted(n_ranks);
    std::vector<unsigned int> wanted;
    for (const auto &[owner, number] : ghosts)
      {
        AssertIndexRange(owner, n_ranks);
        Assert(owner != mpi::rank(communicator),
               dealii::ExcMessage("A ghost is another rank's node."));
        Assert(ghost_owners.empty() || ghost_owners.back() <= owner,
               dealii::ExcMessage("Ghosts must be in the order of their owners."));
        ++n_wanted[owner];
        ghost_owners.push_back(owner);
        wanted.push_back(number);
      }
    std::vector<int> n_asked(n_ranks);
    MPI_Alltoall(n_wanted.data(), 1, MPI_INT, n_asked.data(), 1, MPI_INT, communicator);

    std::vector<int> wanted_starts(n_ranks + 1);
    std::vector<int> asked_starts(n_ranks + 1);
    std::partial_sum(n_wanted.begin(), n_wanted.end(), wanted_starts.begin() + 1);
    std::partial_sum(n_asked.begin(), n_asked.end(), asked_starts.begin() + 1);
    std::vector<unsigned int> asked(asked_starts.back());
    MPI_Alltoallv(wanted.data(), n_wanted.data(), wanted_starts.data(), MPI_UNSIGNED,
                  asked.data(), n_asked.data(), asked_starts.data(), MPI_UNSIGNED,
                  communicator);
    Assert(
      asked.empty() || *std::max_element(asked.begin(), asked.end()) < n_owned,
      dealii::ExcMessage("Another rank asks for a node that this one does not own."));

    for (unsigned int rank = 0; rank < n_ranks; ++rank)
      if (n_wanted[rank] > 0 || n_asked[rank] > 0)
        neighbours.push_back(
          {rank,
           {asked.begin() + asked_starts[rank], asked.begin() + asked_starts[rank + 1]},
           static_cast<unsigned int>(wanted_starts[rank]),
           static_cast<unsigned int>(n_wanted[rank])});
  }

  MPI_Comm
  Halo::communicator() const
  {
    return ranks;
  }

  unsigned int
  Halo::n_owned() const
  {
    return owned_count;
  }

  unsigned int
  Halo::n_nodes() const
  {
    return owned_count + ghost_owners.size();
  }

  unsigned int
  Halo::n_neighbours() const
  {
    return neighbours.size();
  }

  unsigned int
  Halo::owner(const unsigned int ghost_node) const
  {
    Assert(ghost_node >= n_owned() && ghost_node < n_nodes(),
           dealii::ExcIndexRange(ghost_node, n_owned(), n_nodes()));
    return ghost_owners[ghost_node - owned_count];
  }

  void
  Halo::renumber(const std::vector<unsigned int> &new_numbers)
  {
    Assert(new_numbers.size() >= n_owned(),
           dealii::ExcMessage("Every owned node needs a number."));
    for (Neighbour &neighbour : neighbours)
      for (unsigned int &node : neighbour.nodes_to_send)
        node = new_numbers[node];
  }

  void
  Halo::fetch_bytes(const char *const owned,
                    char *const ghosts,
                    const std::size_t record_size) const
  {
    constexpr int tag = 1;
    std::vector<MPI_Request> requests;
    std::size_t n_to_send = 0;
    for (const Neighbour &neighbour : neighbours)
      {
        MPI_Irecv(ghosts + neighbour.first_ghost * record_size,
                  neighbour.n_ghosts * record_size, MPI_BYTE, neighbour.rank, tag, ranks,
                  &requests.emplace_back());
        n_to_send += neighbour.nodes_to_send.size();
      }

    if (send_buffer.size() < n_to_send * record_size)
      send_buffer.resize(n_to_send * record_size);
    char *end = send_buffer.data();
    for (const Neighbour &neighbour : neighbours)
      {
        char *const message = end;
        for (const unsigned int node : neighbour.nodes_to_send)
          {
            std::memcpy(end, owned + node * record_size, record_size);
            end += record_size;
          }
        MPI_Isend(message, end - message, MPI_BYTE, neighbour.rank, tag, ranks,
                  &requests.emplace_back());
      }
    MPI_Waitall(requests.size(), requests.data(), MPI_STATUSES_IGNORE);
  }
} // namespace hb_ns
