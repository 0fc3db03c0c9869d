#pragma once

#include <hb_ns/results/report/sweep_table.h>

/// @file What a sweep keeps on the disk, so that it can go on where it ended.
namespace hb_ns
{
  /// A folder name that depends only on a case's own entries and values.
  std::string
  case_folder_name(const std::vector<std::string> &entries,
                   const std::vector<std::string> &values);

  /// Changes with any parameter, with any file that one names, and with the mesh.
  std::string
  input_fingerprint(const Section &declared, const Mesh &mesh, const std::string &folder);

  struct SweepRecord
  {
    std::string fingerprint;
    Scalars scalars;
    ScalarUnits units;
  };

  /// Nothing unless the folder holds the whole results of a converged case.
  std::optional<SweepRecord>
  read_record(const std::string &folder);

  void
  write_record(const std::string &folder, const SweepRecord &record);

} // namespace hb_ns
