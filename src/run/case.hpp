#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "base/communicator.hpp"
#include "input/data/used_data.hpp"
#include "input/document.hpp"
#include "models/problem.hpp"
#include "run/settings.hpp"

namespace courant {

struct Case;

/// The arguments of `parse_case`, for those who read a case more than once.
struct CaseSource {
  Case parse() const;

  std::string bytes;
  std::string file = "case.toml";
  Overrides overrides = {};
};

/// A case file, read and checked.
struct Case {
  CaseSource source;
  std::string file;  ///< as the user named it
  std::string name;  ///< the file's stem
  std::string title;
  /// The case as TOML, with overrides and defaults filled in.
  std::string resolved;
  /// The same as "table.key" and the value's text, for comparing cases.
  std::map<std::string, std::string> flattened;

  Problem problem;
  TimeSettings time;
  OutputSettings output;
  std::vector<UsedData> data;

  std::optional<RankGrid> ranks;
  /// Where `grid.ranks` was set, for messages.
  std::string ranks_place;
};

/// Local to the rank; throws a bad-input Error.
Case parse_case(std::string_view bytes, const std::string& file_name,
                const Overrides& overrides = {});

/// Only the root reads the file. Collective; throws a bad-input Error.
CaseSource load_source(const std::filesystem::path& path, const Overrides& overrides,
                       const Communicator& communicator);

}  // namespace courant
