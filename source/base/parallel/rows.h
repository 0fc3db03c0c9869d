#pragma once

#include <hb_ns/base/mpi.h>

#include <algorithm>

/// @file Tables whose rows lie on the ranks, and are counted through them in their order.

namespace hb_ns
{
  /// The rows of this rank, if all have about as many, and in multiples of `block`.
  struct RowShare
  {
    RowShare(MPI_Comm communicator, std::size_t n_rows, std::size_t block = 1);

    std::size_t first;
    std::size_t size;
  };

  /// The sum of `count` over the ranks before each rank, and last over all.
  std::vector<std::size_t>
  rank_starts(MPI_Comm communicator, std::size_t count);

  /// Moves rows between the ranks that hold them and those that have listed them. Every
  /// function is collective.
  class RowExchange
  {
  public:
    RowExchange(MPI_Comm communicator,
                std::size_t n_held,
                const std::vector<unsigned int> &listed);

    /// The listed rows, each of `width` values.
    template <typename Value>
    std::vector<Value>
    fetch(const std::vector<Value> &held, const std::size_t width) const
    {
      std::vector<Value> received(places.size() * width);
      {
        std::vector<Value> sent(asked.size() * width);
        for (std::size_t i = 0; i < asked.size(); ++i)
          std::copy_n(held.data() + asked[i] * width, width, sent.data() + i * width);
        send(sent.data(), n_asked, received.data(), n_listed, width * sizeof(Value));
      }
      std::vector<Value> rows(received.size());
      for (std::size_t i = 0; i < places.size(); ++i)
        std::copy_n(received.data() + places[i] * width, width, rows.data() + i * width);
      return rows;
    }

    /// The reverse: the held rows, from the listed ones.
    template <typename Value>
    std::vector<Value>
    deliver(const std::vector<Value> &rows, const std::size_t width) const
    {
      std::vector<Value> received(asked.size() * width);
      {
        std::vector<Value> sent(places.size() * width);
        for (std::size_t i = 0; i < places.size(); ++i)
          std::copy_n(rows.data() + i * width, width, sent.data() + places[i] * width);
        send(sent.data(), n_listed, received.data(), n_asked, width * sizeof(Value));
      }
      std::vector<Value> held(n_held * width);
      for (std::size_t i = 0; i < asked.size(); ++i)
        std::copy_n(received.data() + i * width, width, held.data() + asked[i] * width);
      return held;
    }

  private:
    void
    send(const void *from,
         const std::vector<int> &n_sent,
         void *to,
         const std::vector<int> &n_received,
         std::size_t row_bytes) const;

    MPI_Comm communicator;
    std::size_t n_held;
    /// By the other rank.
    std::vector<int> n_listed;
    std::vector<int> n_asked;
    /// Where each listed row stands in the messages.
    std::vector<unsigned int> places;
    /// The held rows in the order of the messages.
    std::vector<unsigned int> asked;
  };

  /// The same values in the same order, with `n_wanted` of them on this rank.
  template <typename Value>
  std::vector<Value>
  redivided(MPI_Comm communicator,
            const std::vector<Value> &values,
            std::size_t n_wanted);
} // namespace hb_ns
