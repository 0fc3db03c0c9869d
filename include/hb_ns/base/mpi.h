#pragma once

#include <mpi.h>

#include <cstddef>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

/**
 * The few collective operations that the solver needs. The functions wrap deal.II's. The
 * templates cannot, because a program may include this header without having deal.II's.
 */
namespace hb_ns::mpi
{
  /// Keeps MPI initialised while it lives.
  class Session
  {
  public:
    Session(int &argc, char **&argv);
    Session(const Session &) = delete;
    Session &
    operator=(const Session &) = delete;
    ~Session();
  };

  unsigned int
  rank(MPI_Comm communicator);

  unsigned int
  size(MPI_Comm communicator);

  /// Whether this is the first rank, which holds the whole mesh and does all file work.
  bool
  is_root(MPI_Comm communicator);

  /**
   * Runs `work`, which must not communicate, on every rank. An exception on any of them
   * is thrown on all, so that none waits for ever. On several ranks an InputError or a
   * std::bad_alloc keeps its type, and any other becomes a std::runtime_error.
   */
  void
  collectively(MPI_Comm communicator, const std::function<void()> &work);

  /// The same, but only the first rank does the work.
  void
  on_root(MPI_Comm communicator, const std::function<void()> &work);

  double
  sum(MPI_Comm communicator, double value);

  void
  sum(MPI_Comm communicator, std::vector<double> &values);

  double
  max(MPI_Comm communicator, double value);

  bool
  any(MPI_Comm communicator, bool value);

  /// MPI's type for a record of plain bytes, so that counts stay far below 2^31.
  class RecordType
  {
  public:
    explicit RecordType(std::size_t bytes);
    RecordType(const RecordType &) = delete;
    RecordType &
    operator=(const RecordType &) = delete;
    ~RecordType();

    MPI_Datatype type;
  };

  template <typename Value>
  void
  broadcast(MPI_Comm communicator, Value &value)
  {
    static_assert(std::is_trivially_copyable_v<Value>);
    MPI_Bcast(&value, sizeof(Value), MPI_BYTE, 0, communicator);
  }

  template <typename Value>
  void
  broadcast(MPI_Comm communicator, std::vector<Value> &values)
  {
    std::size_t n_values = values.size();
    broadcast(communicator, n_values);
    values.resize(n_values);
    MPI_Bcast(values.data(), n_values, RecordType(sizeof(Value)).type, 0, communicator);
  }

  void
  broadcast(MPI_Comm communicator, std::string &text);

  template <typename Value>
  void
  send(MPI_Comm communicator, const unsigned int to, const std::vector<Value> &values)
  {
    MPI_Send(values.data(), values.size(), RecordType(sizeof(Value)).type, to, 0,
             communicator);
  }

  template <typename Value>
  std::vector<Value>
  receive(MPI_Comm communicator, const unsigned int from)
  {
    const RecordType record(sizeof(Value));
    MPI_Status status;
    MPI_Probe(from, 0, communicator, &status);
    int count = 0;
    MPI_Get_count(&status, record.type, &count);
    std::vector<Value> values(count);
    MPI_Recv(values.data(), count, record.type, from, 0, communicator, MPI_STATUS_IGNORE);
    return values;
  }

  /// Every rank's values, one rank after the other, on every rank.
  template <typename Value>
  std::vector<Value>
  concatenate(MPI_Comm communicator, const std::vector<Value> &values)
  {
    const int count = values.size();
    std::vector<int> counts(size(communicator));
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator);
    std::vector<int> offsets{0};
    for (const int other : counts)
      offsets.push_back(offsets.back() + other);

    const RecordType record(sizeof(Value));
    std::vector<Value> all(offsets.back());
    MPI_Allgatherv(values.data(), count, record.type, all.data(), counts.data(),
                   offsets.data(), record.type, communicator);
    return all;
  }
} // namespace hb_ns::mpi
