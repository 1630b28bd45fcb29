#include "run/restart/former_defaults.hpp"

#include <fmt/format.h>

#include <array>

#include "io/checkpoint.hpp"

namespace courant {
namespace {

struct FormerDefault {
  std::string_view equation;
  std::string_view key;
  /// As TOML. A record without the key, which is older than the key, stands for it too.
  std::string_view value;
};

constexpr std::array former_defaults{
    FormerDefault{"lagrangian-gas", "scheme.linear_viscosity", "0"},
    FormerDefault{"euler", "scheme.flux", R"("hllc")"}};

/// The keys that a case spells out, with their values.
std::map<std::string, std::string> written_keys(const CaseSource& source) {
  return Document(source.bytes, source.file, source.overrides).flattened();
}

Case as_recorded(const Case& setup, const CaseSource& record) {
  const std::map<std::string, std::string> given = written_keys(setup.source);
  const std::map<std::string, std::string> recorded = written_keys(record);
  CaseSource source = setup.source;
  for (const FormerDefault& former : former_defaults) {
    const std::string key(former.key);
    const bool is_defaulted = setup.flattened.contains(key) && !given.contains(key);
    if (setup.problem.equation != former.equation || !is_defaulted) continue;
    if (recorded.contains(key) && recorded.at(key) != former.value) continue;
    source.overrides.set.push_back(fmt::format("{}={}", key, former.value));
  }
  return source.overrides.set == setup.source.overrides.set ? setup : source.parse();
}

/// Empty if the folder holds none that can be read.
std::string recorded_text(const OutputFolder& folder, const Communicator& communicator) {
  for (const std::string_view name : {file_names::checkpoint, file_names::previous_checkpoint}) {
    if (!folder.holds(name)) continue;
    try {
      return read_checkpoint_header(folder / name, communicator).case_text;
    } catch (const Error&) {
      continue;  // Restoring the run reports the damage.
    }
  }
  return folder.holds(file_names::resolved) ? folder.read(file_names::resolved) : "";
}

}  // namespace

Case parse_recorded_case(const std::string& text, const std::string& file_name) {
  const CaseSource record{text, file_name};
  return as_recorded(record.parse(), record);
}

Case with_former_defaults(const Case& setup, const OutputFolder& folder,
                          const Communicator& communicator) {
  const std::string text = recorded_text(folder, communicator);
  Case resumed = setup;
  if (text.empty()) return resumed;
  communicator.agree([&] {
    resumed = as_recorded(setup, {text, (folder / file_names::resolved).string()});
  });
  return resumed;
}

}  // namespace courant
