#include <hb_ns/base/exceptions.h>
#include <hb_ns/base/mpi.h>

#include <cstdlib>

namespace hb_ns::mpi
{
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
    int result = 0;
    MPI_Comm_rank(communicator, &result);
    return result;
  }

  unsigned int
  size(MPI_Comm communicator)
  {
    int result = 0;
    MPI_Comm_size(communicator, &result);
    return result;
  }

  bool
  is_root(MPI_Comm communicator)
  {
    return rank(communicator) == 0;
  }

  void
  collectively(MPI_Comm communicator, const std::function<void()> &work)
  {
    unsigned int first_failure = size(communicator);
    std::string message;
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        first_failure = rank(communicator);
        message = error.what();
      }
    MPI_Allreduce(MPI_IN_PLACE, &first_failure, 1, MPI_UNSIGNED, MPI_MIN, communicator);
    if (first_failure == size(communicator))
      return;

    if (first_failure != rank(communicator))
      message.clear();
    const auto shared =
      concatenate(communicator, std::vector<char>(message.begin(), message.end()));
    throw InputError(std::string(shared.begin(), shared.end()));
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
  sum(MPI_Comm communicator, double value)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, communicator);
    return value;
  }

  void
  sum(MPI_Comm communicator, std::vector<double> &values)
  {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), values.size(), MPI_DOUBLE, MPI_SUM,
                  communicator);
  }

  double
  max(MPI_Comm communicator, double value)
  {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, communicator);
    return value;
  }

  bool
  any(MPI_Comm communicator, const bool value)
  {
    return max(communicator, value ? 1 : 0) > 0;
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
    std::vector<char> characters(text.begin(), text.end());
    broadcast(communicator, characters);
    text.assign(characters.begin(), characters.end());
  }
} // namespace hb_ns::mpi
