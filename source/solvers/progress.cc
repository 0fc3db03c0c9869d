#include "progress.h"

#include "base/parallel/interruption.h"

#include <hb_ns/base/exceptions.h>

#include <fmt/core.h>

namespace hb_ns
{
  Progress::Progress(MPI_Comm communicator,
                     Log &log,
                     Timer &timer,
                     const double interval,
                     std::function<void(SavedState)> save)
    : log(log)
    , timer(timer)
    , communicator(communicator)
    , interval(interval)
    , last_saved(timer.seconds())
    , save(std::move(save))
  {
  }

  void
  Progress::record_step(const double residual,
                        const unsigned int linear_iterations,
                        const std::string &remark)
  {
    convergence.residual = residual;
    convergence.newton_steps += 1;
    convergence.linear_iterations += linear_iterations;
    convergence.history.push_back({residual, linear_iterations, timer.seconds()});
    log.print(fmt::format(
      "  step {:3}   residual {:.2e}   {:3} linear iterations   {:7.1f} s   {}",
      convergence.newton_steps, residual, linear_iterations, timer.seconds(), remark));
  }

  void
  Progress::protect(const std::function<SavedState()> &gather,
                    const std::function<void()> &solve)
  {
    gather_state = gather;
    try
      {
        solve();
      }
    catch (const Interrupted &)
      {
        save_now();
        throw;
      }
    gather_state = nullptr;
  }

  void
  Progress::save_if_due()
  {
    stop_if_interrupted(communicator);
    if (mpi::any(communicator, timer.seconds() - last_saved >= interval))
      try
        {
          save_now();
        }
      catch (const InputError &error)
        {
          log.warn(std::string("The run goes on without a checkpoint. ") + error.what());
        }
  }

  void
  Progress::save_now()
  {
    const Timer::Scope scope(timer, "Checkpoints");
    SavedState state = gather_state();
    last_saved = timer.seconds();
    save(std::move(state));
    last_saved = timer.seconds();
  }
} // namespace hb_ns
