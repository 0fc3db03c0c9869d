#include "failure.h"

#include "guest.h"
#include "interruption.h"

#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/mpi.h>

#include <boost/core/demangle.hpp>
#include <boost/serialization/utility.hpp>
#include <cxxabi.h>
#include <deal.II/base/mpi.h>

#include <chrono>
#include <iostream>
#include <thread>
#include <utility>

namespace hb_ns
{
  namespace
  {
    using namespace std::chrono_literals;

    /// Ranks that fail together need this long at most to unwind and meet.
    constexpr auto patience = 10s;

    enum class FailureKind
    {
      input,
      interruption,
      memory,
      other
    };

    /// Another type, as every rank gets it; the message names the original.
    class ForeignFailure : public std::runtime_error
    {
    public:
      using std::runtime_error::runtime_error;
    };

    std::string
    name_of_current_exception()
    {
      return boost::core::demangle(abi::__cxa_current_exception_type()->name());
    }

    std::pair<FailureKind, std::string>
    classify(const std::exception_ptr &failure)
    {
      try
        {
          std::rethrow_exception(failure);
        }
      catch (const InputError &error)
        {
          return {FailureKind::input, error.what()};
        }
      catch (const Interrupted &advice)
        {
          return {FailureKind::interruption, advice.what()};
        }
      catch (const std::bad_alloc &)
        {
          return {FailureKind::memory, ""};
        }
      catch (const ForeignFailure &error)
        {
          return {FailureKind::other, error.what()};
        }
      catch (const std::exception &error)
        {
          return {FailureKind::other, name_of_current_exception() + ": " + error.what()};
        }
      catch (...)
        {
          return {FailureKind::other,
                  "an exception of the type " + name_of_current_exception()};
        }
    }

    bool
    ends_in_time(MPI_Request &request)
    {
      const auto deadline = std::chrono::steady_clock::now() + patience;
      while (std::chrono::steady_clock::now() < deadline)
        {
          int has_ended = 0;
          MPI_Test(&request, &has_ended, MPI_STATUS_IGNORE);
          if (has_ended != 0)
            return true;
          std::this_thread::sleep_for(1ms);
        }
      return false;
    }

    /// MPI's own wait spins, and would take its core from a first rank that meshes on
    /// two.
    void
    wait_politely(MPI_Request &request)
    {
      const auto start = std::chrono::steady_clock::now();
      for (int has_ended = 0; has_ended == 0;
           MPI_Test(&request, &has_ended, MPI_STATUS_IGNORE))
        if (std::chrono::steady_clock::now() > start + 20ms)
          std::this_thread::sleep_for(200us);
    }

    /// Several ranks may be stranded at once. Each tells those above it to keep quiet.
    void
    abort_with_one_message(MPI_Comm ranks, const Verdict &verdict)
    {
      for (unsigned int other = mpi::rank(ranks) + 1; other < mpi::size(ranks); ++other)
        {
          MPI_Request notice = MPI_REQUEST_NULL;
          MPI_Isend(nullptr, 0, MPI_BYTE, other, 0, ranks, &notice);
          MPI_Request_free(&notice);
        }
      int is_told = 0;
      for (unsigned int turn = 0; turn < 100 && is_told == 0; ++turn)
        {
          std::this_thread::sleep_for(10ms);
          MPI_Iprobe(MPI_ANY_SOURCE, 0, ranks, &is_told, MPI_STATUS_IGNORE);
        }
      if (is_told == 0)
        std::cerr << verdict.message << std::endl;
      else
        std::this_thread::sleep_for(patience);
      MPI_Abort(MPI_COMM_WORLD, verdict.status);
    }

    std::exception_ptr
    failure_of(const std::function<void()> &work)
    {
      try
        {
          work();
          return nullptr;
        }
      catch (...)
        {
          return std::current_exception();
        }
    }
  } // namespace

  Verdict
  verdict_on(const std::exception_ptr &failure)
  {
    const auto [kind, message] = classify(failure);
    if (kind == FailureKind::input)
      return {"Error: " + message, bad_input};
    if (kind == FailureKind::interruption)
      return {"Interrupted. " + message, not_converged};
    if (kind == FailureKind::memory)
      return {"Error: The memory ran out. Use fewer time points or a coarser mesh.",
              internal_error};
    return {"Error: This is a fault in hb_ns or a plugin, not in your input: " + message,
            internal_error};
  }

  void
  mpi::share_failure(MPI_Comm communicator, const std::exception_ptr &failure)
  {
    const unsigned int n_ranks = size(communicator);
    unsigned int first = failure ? rank(communicator) : n_ranks;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(MPI_IN_PLACE, &first, 1, MPI_UNSIGNED, MPI_MIN, communicator,
                   &request);
    wait_politely(request);
    if (first == n_ranks)
      return;
    if (n_ranks == 1)
      std::rethrow_exception(failure);

    const auto [kind, message] = dealii::Utilities::MPI::broadcast(
      communicator, failure ? classify(failure) : std::pair<FailureKind, std::string>(),
      first);
    if (kind == FailureKind::input)
      throw InputError(message);
    if (kind == FailureKind::interruption)
      throw Interrupted(message);
    if (kind == FailureKind::memory)
      throw std::bad_alloc();
    throw ForeignFailure(message);
  }

  void
  mpi::collectively(MPI_Comm communicator, const std::function<void()> &work)
  {
    share_failure(communicator, failure_of(work));
  }

  void
  mpi::together(MPI_Comm communicator, const std::function<void()> &work)
  {
    const OwnCommunicator ranks(communicator);
    std::exception_ptr failure = failure_of(work);
    // Whatever came after a postponed failure may be its consequence.
    if (postponed_failure)
      failure = std::exchange(postponed_failure, nullptr);

    MPI_Request meeting = MPI_REQUEST_NULL;
    MPI_Ibarrier(ranks, &meeting);
    if (failure && !ends_in_time(meeting))
      abort_with_one_message(ranks, verdict_on(failure));
    MPI_Wait(&meeting, MPI_STATUS_IGNORE);
    share_failure(ranks, failure);
  }

  void
  mpi::share_postponed_failure(MPI_Comm communicator)
  {
    share_failure(communicator, std::exchange(postponed_failure, nullptr));
  }
} // namespace hb_ns
