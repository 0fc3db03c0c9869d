#include "run_folder.h"

#include <nlohmann/json.hpp>

namespace hb_ns
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr const char *finished_name = "checkpoint.h5";
    constexpr const char *running_name = "checkpoint-running.h5";
    /// A work file that says that the log in the folder is a run's, and no user's.
    constexpr const char *log_mark = "has-log";

    std::string
    progress_file(const fs::path &folder)
    {
      return is_present(folder / "summary.json") ? (folder / running_name).string()
                                                 : newest_checkpoint(folder);
    }
  } // namespace

  std::string
  newest_checkpoint(const std::string &folder)
  {
    const fs::path path = folder;
    return path / (is_present(path / running_name) ? running_name : finished_name);
  }

  bool
  holds_unfinished_run(const std::string &folder)
  {
    return is_present(progress_file(folder));
  }

  std::string
  work_file(const std::string &folder, const std::string &name)
  {
    return fs::path(folder) / ".hb_ns-running" / name;
  }

  RunFolder::~RunFolder()
  {
    if (std::error_code ignored; lock && !is_worth_keeping)
      fs::remove_all(work_file(path, ""), ignored);
  }

  void
  RunFolder::open()
  {
    if (lock)
      return;
    lock = FolderLock::take(path);
    finish_commit(path);
    is_worth_keeping = is_present(work_file(path, ""));
  }

  void
  RunFolder::record_statuses(const StageStatuses &statuses)
  {
    open();
    nlohmann::ordered_json status;
    for (const auto &[stage, state] : statuses)
      status[stage] = state;
    const std::string file = work_file(path, "status.json");
    require_success(write_bytes(file, status.dump(2) + '\n', false), file);
  }

  std::string
  RunFolder::log_name() const
  {
    return is_present(fs::path(path) / manifest) ? "log-running.txt" : "log.txt";
  }

  void
  RunFolder::record_log(const std::string &text)
  {
    open();
    is_worth_keeping = true;
    const fs::path file = fs::path(path) / log_name();
    if (is_present(file) && !is_present(work_file(path, log_mark)))
      move_aside(file);
    require_success(write_bytes(work_file(path, log_mark), "", false), file);
    require_success(write_bytes(file, text, false), file);
  }

  std::string
  RunFolder::claim_checkpoint(Log &log)
  {
    open();
    std::string file = progress_file(path);
    if (std::error_code unknown;
        is_present(file) && !fs::equivalent(file, own_checkpoint, unknown))
      log.print("Another run's checkpoint is kept as " + move_aside(file));
    own_checkpoint = file;
    has_claimed = has_state = is_worth_keeping = true;
    return file;
  }

  void
  RunFolder::publish(const std::function<void(StagedFolder &)> &fill, Log &log)
  {
    open();
    StagedFolder stage(path, manifest, inputs);
    if (has_claimed)
      {
        stage.adopt(finished_name, fs::path(own_checkpoint).filename());
        // What `hb_ns transport` has found belongs to the former flow.
        for (const std::string &file :
             files_in_manifest(fs::path(path) / "transport/transport.json"))
          stage.supersede("transport/" + file);
      }
    if (is_present(work_file(path, log_mark)))
      stage.supersede(log_name());
    fill(stage);
    stage.commit(log);

    std::error_code ignored;
    fs::remove_all(work_file(path, ""), ignored);
    own_checkpoint.clear();
    has_claimed = false;
    lock = nullptr;
  }
} // namespace hb_ns
