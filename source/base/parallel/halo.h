#pragma once

#include <hb_ns/base/mpi.h>

#include <utility>
#include <vector>

namespace hb_ns
{
  /**
   * Keeps the ghosts of an array up to date. The array holds a record for each node that
   * this rank owns, then for its ghosts: the nodes that it reads and others own.
   */
  class Halo
  {
  public:
    /// A node's owner, and its number there.
    using Address = std::pair<unsigned int, unsigned int>;

    Halo() = default;

    /// `ghosts` must be in the order of their owners.
    Halo(MPI_Comm communicator, unsigned int n_owned, const std::vector<Address> &ghosts);

    MPI_Comm
    communicator() const;

    unsigned int
    n_owned() const;

    /// Owned nodes and ghosts together.
    unsigned int
    n_nodes() const;

    unsigned int
    n_neighbours() const;

    unsigned int
    owner(unsigned int ghost_node) const;

    /// Gives the owned nodes new numbers.
    void
    renumber(const std::vector<unsigned int> &new_numbers);

    template <typename Value>
    void
    update(Value *const values, const std::size_t values_per_node = 1) const
    {
      fetch(values, values + owned_count * values_per_node, values_per_node);
    }

    /// update() for ghosts that have an array of their own.
    template <typename Value>
    void
    fetch(const Value *const owned,
          Value *const ghosts,
          const std::size_t values_per_node = 1) const
    {
      fetch_bytes(reinterpret_cast<const char *>(owned), reinterpret_cast<char *>(ghosts),
                  values_per_node * sizeof(Value));
    }

  private:
    struct Neighbour
    {
      unsigned int rank;
      std::vector<unsigned int> nodes_to_send;
      unsigned int first_ghost;
      unsigned int n_ghosts;
    };

    void
    fetch_bytes(const char *owned, char *ghosts, std::size_t record_size) const;

    MPI_Comm ranks = MPI_COMM_SELF;
    unsigned int owned_count = 0;
    std::vector<unsigned int> ghost_owners;
    std::vector<Neighbour> neighbours;
    mutable std::vector<char> send_buffer;
  };
} // namespace hb_ns
