#include "run/output/data_paths.hpp"

#include <fmt/format.h>

namespace courant {
namespace {

/// With no link and no `..` in it; its end need not exist.
Path true_path(const Path& path) {
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
}

/// The way from `folder` to the file of `entry`, a member of `[data]`.
Path data_file_from(const Path& folder, const Case& setup, const Entry& entry) {
  return Path(setup.flattened.at(entry.path() + ".file")).lexically_relative(true_path(folder));
}

void rebase_file(const Entry& entry, const Path& from_folder) {
  for (const std::string& key : entry.keys()) {
    std::string text = entry.require(key).text();
    if (key == "file" && Path(text).is_relative()) text = from_folder.string();
    entry.drop(key);
    entry.get(key, text);
  }
}

}  // namespace

void record_data_paths(const CaseData& data, Case& setup) {
  for (const CaseData::Variable& variable : data.variables()) {
    setup.flattened[variable.entry.path() + ".file"] = true_path(variable.file).string();
  }
}

void require_data_kept(const Path& folder, const Case& setup, IsWritten is_written) {
  const Document document(setup.resolved, setup.file);
  const Entry data = document.root().table("data");
  for (const std::string& name : data.keys()) {
    const Entry entry = data.require(name);
    const Path file = data_file_from(folder, setup, entry);
    if (!is_written(finished_path(file).string())) continue;
    throw bad_input(fmt::format(
        "{}: {} reads {}, which this run would replace.\n  Choose another folder with -o, or "
        "read a copy of the file.",
        setup.file, entry.path(), (folder / file).string()));
  }
}

Case rebased_to(const Path& folder, Case setup, IsWritten is_written) {
  require_data_kept(folder, setup, is_written);
  const Document document(setup.resolved, setup.file);
  const Entry data = document.root().table("data");
  for (const std::string& name : data.keys()) {
    const Entry entry = data.require(name);
    rebase_file(entry, data_file_from(folder, setup, entry));
    setup.resolved = document.resolved();
  }
  return setup;
}

}  // namespace courant
