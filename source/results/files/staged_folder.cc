#include "staged_folder.h"

#include "base/checksum.h"

#include <nlohmann/json.hpp>
#include <unistd.h>

#include <fstream>

namespace hb_ns
{
  namespace fs = std::filesystem;

  namespace
  {
    constexpr const char *stage_name = ".hb_ns-staging";
    /// Within it, the plan of a commit has one name or the other, by how far that has
    /// come.
    constexpr const char *while_removing = ".hb_ns-removing";
    constexpr const char *while_adding = ".hb_ns-adding";

    bool
    stays_inside(const fs::path &file)
    {
      const fs::path plain = file.lexically_normal();
      return !plain.empty() && plain.is_relative() && *plain.begin() != "..";
    }

    bool
    has_plan(const fs::path &stage)
    {
      return is_present(stage / while_removing) || is_present(stage / while_adding);
    }

    bool
    have_same_bytes(const fs::path &first, const fs::path &second)
    {
      std::ifstream a(first, std::ios::binary), b(second, std::ios::binary);
      using Bytes = std::istreambuf_iterator<char>;
      return std::equal(Bytes(a), Bytes(), Bytes(b), Bytes());
    }

    std::string
    text_of(const nlohmann::json &json)
    {
      return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    }
  } // namespace

  std::set<std::string>
  files_in_manifest(const fs::path &manifest)
  {
    try
      {
        return nlohmann::json::parse(std::ifstream(manifest)).at("files");
      }
    catch (const std::exception &)
      {
        return {};
      }
  }

  void
  finish_commit(const fs::path &folder)
  {
    const fs::path stage = folder / stage_name;
    const std::shared_ptr<FolderLock> lock =
      has_plan(stage) ? FolderLock::take(folder) : nullptr;
    if (!has_plan(stage))
      return;
    const bool is_removing = is_present(stage / while_removing);
    const auto plan = nlohmann::json::parse(
      std::ifstream(stage / (is_removing ? while_removing : while_adding)));
    std::vector<std::string> outdated = plan.at("outdated");
    outdated.erase(
      std::remove_if(outdated.begin(), outdated.end(), std::not_fn(stays_inside)),
      outdated.end());

    std::error_code ignored;
    if (is_removing)
      {
        for (const std::string &file : outdated)
          fs::remove(folder / file, ignored);
        move_file(stage / while_removing, stage / while_adding);
      }
    for (const std::string file : plan.at("new"))
      if (stays_inside(file) && is_present(stage / file))
        move_file(stage / file, folder / file);
    // Only an empty folder can be removed so.
    for (const std::string &file : outdated)
      for (fs::path parent = fs::path(file).parent_path(); !parent.empty();
           parent = parent.parent_path())
        rmdir((folder / parent).c_str());
    fs::remove_all(stage, ignored);
  }

  StagedFolder::StagedFolder(const fs::path &folder,
                             std::string manifest,
                             const std::vector<std::string> &input_files)
    : lock(FolderLock::take(folder))
    , folder(folder)
    , stage(folder / stage_name)
    , manifest(std::move(manifest))
  {
    finish_commit(folder);
    std::error_code ignored;
    fs::remove_all(stage, ignored);
    earlier = files_in_manifest(folder / this->manifest);
    // A user may have edited a file since, or another command put its own there.
    const auto listed =
      nlohmann::json::parse(std::ifstream(folder / this->manifest), nullptr, false);
    if (listed.contains("checksums"))
      for (const auto &[file, checksum] : listed["checksums"].items())
        if (checksum != file_checksum(folder / file))
          earlier.erase(file);
    for (const std::string &file : input_files)
      inputs.insert(fs::weakly_canonical(file, ignored));
  }

  StagedFolder::~StagedFolder()
  {
    if (std::error_code ignored; !has_plan(stage))
      fs::remove_all(stage, ignored);
  }

  void
  StagedFolder::add(const std::string &file, const std::string_view bytes)
  {
    if (!stays_inside(file))
      throw std::invalid_argument("A result's path must stay in the output folder: " +
                                  file);
    require_success(write_bytes(stage / file, bytes, false), folder / file);
    staged.insert(file);
  }

  StagedFile
  StagedFolder::add_empty(const std::string &file)
  {
    add(file, "");
    return {stage / file, folder / file};
  }

  void
  StagedFolder::adopt(const std::string &file, const std::string &present_name)
  {
    std::error_code error;
    fs::create_directories(stage, error);
    fs::create_hard_link(folder / present_name, stage / file, error);
    if (error)
      fs::copy_file(folder / present_name, stage / file, error);
    require_success(error, folder / file);
    staged.insert(file);
    supersede(present_name);
  }

  bool
  StagedFolder::is_input(const std::string &file) const
  {
    std::error_code ignored;
    return inputs.count(fs::weakly_canonical(folder / file, ignored)) > 0;
  }

  void
  StagedFolder::commit(Log &log)
  {
    if (staged.count(manifest) == 0)
      {
        std::map<std::string, std::string> checksums;
        for (const std::string &file : staged)
          checksums[file] = file_checksum(stage / file);
        staged.insert(manifest);
        add(manifest, text_of({{"files", staged}, {"checksums", checksums}}));
      }
    const auto report = [&](const std::string &name) {
      log.print("A file that was in the way of a result is kept as " + name);
    };
    for (const std::string &file : staged)
      {
        const fs::path place = folder / file;
        std::error_code error;
        if (is_present(place.parent_path()) &&
            !fs::is_directory(place.parent_path(), error))
          report(move_aside(place.parent_path()));
        fs::create_directories(place.parent_path(), error);
        require_success(error, place);
        if (is_present(place) && earlier.count(file) == 0)
          report(move_aside(place));
        else if (is_present(place) && is_input(file) &&
                 !have_same_bytes(place, stage / file))
          {
            // A copy, since the former results must stay whole until the plan is made.
            const std::string name = spare_name(place);
            fs::copy_file(place, name, error);
            require_success(error, name);
            report(name);
          }
      }

    std::vector<std::string> outdated{manifest}, added;
    std::copy_if(earlier.begin(), earlier.end(), std::back_inserter(outdated),
                 [&](const std::string &file) { return !is_input(file); });
    std::remove_copy(staged.begin(), staged.end(), std::back_inserter(added), manifest);
    added.push_back(manifest);
    write_atomically(stage / while_removing,
                     text_of({{"outdated", outdated}, {"new", added}}));
    finish_commit(folder);
  }
} // namespace hb_ns
