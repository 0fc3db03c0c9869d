#include <hb_ns/base/mpi.h>

#include <deal.II/base/mpi.h>

#include <cstdlib>

namespace hb_ns::mpi
{
  // deal.II's MPI_InitFinalize would start PETSc too, which reads the command line.
  Session::Session(int &argc, char **&argv)
  {
    // Started without mpirun, Open MPI would first launch a daemon that we never use.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    MPI_Init(&argc, &argv);
  }

  Session::~Session()
  {
    MPI_Finalize();
  }

  unsigned int
  rank(MPI_Comm communicator)
  {
    return dealii::Utilities::MPI::this_mpi_process(communicator);
  }

  unsigned int
  size(MPI_Comm communicator)
  {
    return dealii::Utilities::MPI::n_mpi_processes(communicator);
  }

  bool
  is_root(MPI_Comm communicator)
  {
    return rank(communicator) == 0;
  }

  void
  on_root(MPI_Comm communicator, const std::function<void()> &work)
  {
    collectively(communicator, [&] {
      if (is_root(communicator))
        work();
    });
  }

  double
  sum(MPI_Comm communicator, const double value)
  {
    return dealii::Utilities::MPI::sum(value, communicator);
  }

  void
  sum(MPI_Comm communicator, std::vector<double> &values)
  {
    dealii::Utilities::MPI::sum(values, communicator, values);
  }

  double
  max(MPI_Comm communicator, const double value)
  {
    return dealii::Utilities::MPI::max(value, communicator);
  }

  bool
  any(MPI_Comm communicator, const bool value)
  {
    return dealii::Utilities::MPI::logical_or(value, communicator);
  }

  RecordType::RecordType(const std::size_t bytes)
  {
    MPI_Type_contiguous(bytes, MPI_BYTE, &type);
    MPI_Type_commit(&type);
  }

  RecordType::~RecordType()
  {
    MPI_Type_free(&type);
  }

  void
  broadcast(MPI_Comm communicator, std::string &text)
  {
    text = dealii::Utilities::MPI::broadcast(communicator, text);
  }
} // namespace hb_ns::mpi
