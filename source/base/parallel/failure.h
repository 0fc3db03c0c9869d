#pragma once

#include <mpi.h>

#include <exception>
#include <functional>
#include <string>

/// @file How an exception on one rank ends the work of all. See mpi::collectively() too.
namespace hb_ns
{
  enum ExitStatus
  {
    success = 0,
    internal_error = 1,
    bad_input = 2,
    not_converged = 3
  };

  /// What the program says of an exception, and the status with which it ends.
  struct Verdict
  {
    std::string message;
    ExitStatus status;
  };

  Verdict
  verdict_on(const std::exception_ptr &failure);
} // namespace hb_ns

namespace hb_ns::mpi
{
  /**
   * Throws on every rank if any has a `failure`; the lowest such rank decides what. Types
   * other than InputError, Interrupted and std::bad_alloc cannot be sent, so on several
   * ranks they become a std::runtime_error.
   */
  void
  share_failure(MPI_Comm communicator, const std::exception_ptr &failure);

  /**
   * Runs `work`, which may communicate, and shares its failure. If other ranks are left
   * waiting for the one that failed, nothing can release them: that rank prints the
   * verdict and aborts the job.
   */
  void
  together(MPI_Comm communicator, const std::function<void()> &work);

  /// What a plugin threw in a loop that its rank must finish, because others wait for it.
  inline std::exception_ptr postponed_failure;

  /// Shares and clears that.
  void
  share_postponed_failure(MPI_Comm communicator);
} // namespace hb_ns::mpi
