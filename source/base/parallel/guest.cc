#include "guest.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

namespace hb_ns
{
  SingleThread::SingleThread()
    : former_limit(dealii::MultithreadInfo::n_threads())
  {
    if (former_limit != 1)
      dealii::MultithreadInfo::set_thread_limit(1);
  }

  SingleThread::~SingleThread()
  {
    if (former_limit != 1)
      dealii::MultithreadInfo::set_thread_limit(former_limit);
  }

  OwnCommunicator::OwnCommunicator(MPI_Comm original)
    : duplicate(dealii::Utilities::MPI::duplicate_communicator(original))
  {
  }

  OwnCommunicator::~OwnCommunicator()
  {
    int is_finalized = 0;
    MPI_Finalized(&is_finalized);
    if (is_finalized == 0)
      MPI_Comm_free(&duplicate);
  }
} // namespace hb_ns
