#include "arguments.h"
#include "base/text/text.h"
#include "study/case.h"

namespace hb_ns
{
  namespace
  {
    bool
    transport_command(const Arguments &arguments, MPI_Comm ranks)
    {
      std::optional<StoredRun> stored;
      Section parameters;
      mpi::on_root(ranks, [&] { finish_commit(arguments.paths[0]); });
      mpi::collectively(ranks, [&] {
        parameters = stored.emplace(arguments.paths[0]).parameters;
        parameters.set("Output/Directory",
                       std::filesystem::absolute(stored->folder + "/transport").string(),
                       "The command line");
        parameters = with_options(parameters, arguments);
      });
      // Results in the run's own folder must not outlive its flow.
      std::shared_ptr<FolderLock> lock;
      mpi::on_root(ranks, [&] {
        using std::filesystem::weakly_canonical;
        if (weakly_canonical(output_folder(parameters) + "/.") ==
            weakly_canonical(stored->folder + "/transport/."))
          lock = FolderLock::take(stored->folder);
      });
      Log log(mpi::is_root(ranks));
      Case own(parameters, ranks, log, nullptr,
               std::make_shared<RunFolder>(output_folder(parameters), "transport.json"),
               {stored->checkpoint_file, true});
      for (const std::string &setting : arguments.settings)
        if (const std::string top = split(setting, '/')[0];
            !same_name(top, "Transport") && !same_name(top, "Output"))
          log.warn("--set \"" + setting +
                   "\" does not change the flow, which is the stored one.");
      own.transport_on(*stored);
      return own.has_succeeded();
    }

    const bool registered_transport =
      add_command({"transport",
                   "DIR",
                   {"set", "output"},
                   "find age, tracers or haemolysis on a run's flow",
                   transport_command,
                   true});
  } // namespace
} // namespace hb_ns
