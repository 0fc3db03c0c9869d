#include "side_by_side.h"

#include <sched.h>

#include <cstdlib>
#include <future>
#include <thread>

namespace hb_ns
{
  namespace
  {
    /// mpirun binds a rank to one core, and its threads inherit that. The kernel keeps to
    /// the cores that the job has been given.
    void
    unbind_thread()
    {
      cpu_set_t all;
      CPU_ZERO(&all);
      for (int core = 0; core < CPU_SETSIZE; ++core)
        CPU_SET(core, &all);
      sched_setaffinity(0, sizeof(all), &all);
    }
  } // namespace

  void
  side_by_side(const std::function<void()> &first, const std::function<void()> &second)
  {
    // Where no thread can be had, get() runs it.
    std::future<void> other =
      std::async(std::launch::async | std::launch::deferred,
                 [&, caller = std::this_thread::get_id()] {
                   if (std::this_thread::get_id() != caller &&
                       std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr)
                     unbind_thread();
                   second();
                 });
    first();
    other.get();
  }
} // namespace hb_ns
