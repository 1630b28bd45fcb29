#include "run/data_paths.hpp"

#include <fmt/core.h>

#include "run/folder.hpp"

namespace courant {
namespace {

/// With no link and no `..` in it; its end need not exist.
Path true_path(const Path& path) {
  return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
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

Case rebased_to(const Path& folder, Case setup) {
  const Document document(setup.resolved, setup.file);
  const Entry data = document.root().table("data");
  for (const std::string& name : data.keys()) {
    const Entry entry = data.require(name);
    const Path file =
        Path(setup.flattened.at(entry.path() + ".file")).lexically_relative(true_path(folder));
    if (is_result(file.string())) {
      throw bad_input(fmt::format(
          "{}: {} reads {}, which this run would replace.\n  Choose another folder with -o, or "
          "read a copy of the file.",
          setup.file, entry.path(), (folder / file).string()));
    }
    rebase_file(entry, file);
    setup.resolved = document.resolved();
  }
  return setup;
}

}  // namespace courant
