// CTest runs these on one, two and three ranks.
#include <hb_ns/study/command_line.h>
#include <hb_ns/study/simulation.h>

#include <support/shared_case.h>

#include <deal.II/base/multithread_info.h>
#include <dlfcn.h>

#include <clocale>
#include <csignal>

using namespace hb_ns;
using namespace hb_ns::tests;

namespace
{
  extern "C" void
  handler_of_the_host(int /*signal*/)
  {
  }

  /// OpenMP's runtime comes with gmsh, if at all.
  template <typename Function>
  Function *
  openmp(const char *const name)
  {
    return reinterpret_cast<Function *>(dlsym(RTLD_DEFAULT, name));
  }

  /// All that a process has only once, by name.
  std::map<std::string, std::string>
  process_settings()
  {
    std::map<std::string, std::string> settings;
    for (int signal = 1; signal < 32; ++signal)
      {
        struct sigaction action = {};
        sigaction(signal, nullptr, &action);
        settings["signal " + std::to_string(signal)] =
          std::to_string(reinterpret_cast<std::uintptr_t>(action.sa_handler));
      }
    settings["threads"] = std::to_string(dealii::MultithreadInfo::n_threads());
    if (const auto get = openmp<int()>("omp_get_max_threads"))
      settings["OpenMP's threads"] = std::to_string(get());
    settings["locale"] = std::setlocale(LC_ALL, nullptr);
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_get_errhandler(MPI_COMM_WORLD, &handler);
    settings["MPI's errors are fatal"] = handler == MPI_ERRORS_ARE_FATAL ? "yes" : "no";
    MPI_Errhandler_free(&handler);
    return settings;
  }

  void
  expect_no_trace_of(const std::function<void()> &visit)
  {
    dealii::MultithreadInfo::set_thread_limit(3);
    if (const auto set = openmp<void(int)>("omp_set_num_threads"))
      set(3);
    std::setlocale(LC_ALL, "C.UTF-8");
    const auto former_handler = std::signal(SIGUSR1, handler_of_the_host);
    // It would take any message that the guest sent on the host's communicator.
    int letter = 0;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Irecv(&letter, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);

    const auto before = process_settings();
    visit();
    for (const auto &[name, value] : process_settings())
      EXPECT_EQ(value, before.at(name)) << name;

    const int own_letter = 42;
    MPI_Send(&own_letter, 1, MPI_INT, mpi::rank(MPI_COMM_WORLD), 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    EXPECT_EQ(letter, own_letter);
    std::signal(SIGUSR1, former_handler);
    std::setlocale(LC_ALL, "C");
    dealii::MultithreadInfo::set_thread_limit(1);
  }
} // namespace

TEST(Guest, ASimulationLeavesNoTrace)
{
  const SharedCase shared;
  for (const std::string method : {"multigrid", "jacobi"})
    expect_no_trace_of([&] {
      Simulation simulation(
        shared.parameters(project_file("prm/bifurcation.prm"),
                          small_bifurcation() + Settings{"Solver/Method=" + method,
                                                         "Solver/Maximum steps=2"}));
      simulation.solve();
      simulation.write_results();
    });
}

TEST(Guest, TheCommandLineLeavesNoTrace)
{
  const SharedCase shared;
  expect_no_trace_of([&] {
    EXPECT_EQ(run_command_line(shared.arguments(project_file("prm/bifurcation.prm"),
                                                small_bifurcation())),
              0);
  });
}
