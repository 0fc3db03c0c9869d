#include "interruption.h"

#include <hb_ns/base/mpi.h>

#include <deal.II/base/mpi.h>
#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

namespace hb_ns::mpi
{
  // deal.II's MPI_InitFinalize would start PETSc too, which reads the command line.
  Session::Session(int &argc, char **&argv)
  {
    // The first file to be opened would take the place of a closed stream, and get its
    // text.
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream)
      if (fcntl(stream, F_GETFD) < 0)
        open("/dev/null", O_RDONLY);

    const bool is_alone = std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr &&
                          std::getenv("PMIX_RANK") == nullptr &&
                          std::getenv("PMI_RANK") == nullptr;
    // Started without mpirun, Open MPI would first launch a daemon that we never use.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // It would also make a temporary folder that all such runs share, and race to remove.
    const char *const folders = "OMPI_MCA_orte_create_session_dirs";
    const bool drops_folders = is_alone && std::getenv(folders) == nullptr;
    if (drops_folders)
      setenv(folders, "0", 0);
    // On one machine it would still spend 0.2 s on looking for a fast network.
    const char *const n_ranks = std::getenv("OMPI_COMM_WORLD_SIZE"),
                      *const n_here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    const char *const layer = "OMPI_MCA_pml";
    const bool sets_layer = std::getenv(layer) == nullptr &&
                            (is_alone || (n_ranks != nullptr && n_here != nullptr &&
                                          std::string(n_ranks) == n_here));
    if (sets_layer)
      setenv(layer, "ob1", 0);
    without_sigterm([&] { return MPI_Init(&argc, &argv); });
    if (sets_layer)
      unsetenv(layer);
    if (drops_folders)
      unsetenv(folders);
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
