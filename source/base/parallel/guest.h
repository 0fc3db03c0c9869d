#pragma once

#include <mpi.h>

/// @file What keeps hb_ns from disturbing the program that calls it.
namespace hb_ns
{
  /// Holds deal.II to one thread while it lives, because cores belong to ranks.
  class SingleThread
  {
  public:
    SingleThread();
    SingleThread(const SingleThread &) = delete;
    SingleThread &
    operator=(const SingleThread &) = delete;
    ~SingleThread();

  private:
    unsigned int former_limit;
  };

  /// A duplicate, on which no message can be taken for one of the original's.
  class OwnCommunicator
  {
  public:
    explicit OwnCommunicator(MPI_Comm original);
    OwnCommunicator(const OwnCommunicator &) = delete;
    OwnCommunicator &
    operator=(const OwnCommunicator &) = delete;
    /// Unlike deal.II's DuplicatedCommunicator, it may outlive MPI.
    ~OwnCommunicator();

    operator MPI_Comm() const
    {
      return duplicate;
    }

  private:
    MPI_Comm duplicate = MPI_COMM_NULL;
  };
} // namespace hb_ns
