#pragma once

#include "staged_folder.h"

#include <functional>

namespace hb_ns
{
  /// Each stage's name and how it stands, in their order.
  using StageStatuses = std::vector<std::pair<std::string, std::string>>;

  /// The file with the newest state in a folder.
  std::string
  newest_checkpoint(const std::string &folder);

  /// Whether a run has saved a state there, and has not come to its results.
  bool
  holds_unfinished_run(const std::string &folder);

  /// Where an unfinished run keeps what only hb_ns reads, such as its mesh or its
  /// status.json.
  std::string
  work_file(const std::string &folder, const std::string &name);

  /**
   * An output folder, as the first rank of a run uses it. While the run is unfinished,
   * its checkpoint and its log have their usual names, or lie beside finished results
   * with -running in these.
   */
  class RunFolder
  {
  public:
    /// Writes nothing yet. `manifest` is that of a StagedFolder.
    explicit RunFolder(std::string path, std::string manifest = "summary.json")
      : path(std::move(path))
      , manifest(std::move(manifest))
    {
    }

    RunFolder(const RunFolder &) = delete;
    RunFolder &
    operator=(const RunFolder &) = delete;

    /// A run that has been refused before it saved a state or a log leaves nothing
    /// behind.
    ~RunFolder();

    /// Takes the folder from other runs, until results are published. All that follows
    /// does so too.
    void
    open();

    void
    record_statuses(const StageStatuses &statuses);

    void
    record_log(const std::string &text);

    /// This run goes on from that checkpoint, and so may replace it.
    void
    take_over(const std::string &checkpoint_file)
    {
      own_checkpoint = checkpoint_file;
    }

    /// Where to save the flow. Another run's is moved out of the way.
    std::string
    claim_checkpoint(Log &log);

    /// Replaces the folder's results by what `fill` adds, with the claimed checkpoint.
    void
    publish(const std::function<void(StagedFolder &)> &fill, Log &log);

    const std::string path;
    /// Files that the run has read.
    std::vector<std::string> inputs;
    /// Whether the command has that option, and whether there is something for it to go
    /// on from.
    bool offers_restart = false;
    bool has_state = false;

  private:
    std::string
    log_name() const;

    std::string manifest;
    std::shared_ptr<FolderLock> lock;
    std::string own_checkpoint;
    bool has_claimed = false;
    bool is_worth_keeping = false;
  };
} // namespace hb_ns
