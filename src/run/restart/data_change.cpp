#include "run/restart/data_change.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

namespace courant {
namespace {

std::string checksum_key(const std::string& variable) { return "data_" + variable; }

}  // namespace

DataChecksums::Record DataChecksums::at(double time) {
  constexpr std::uint64_t exact_in_double = std::uint64_t{1} << 53U;
  const Case& setup = calculation_.setup();
  const Communicator& ranks = calculation_.block().communicator();
  Record record;
  for (std::size_t n = 0; n < setup.data.size(); ++n) {
    if (n == sums_.size()) {
      sums_.emplace_back(setup.data[n], setup.problem.grid, ranks.rank(), ranks.size());
    }
    std::uint64_t share = 0;
    try {
      ranks.agree([&] { share = sums_[n].up_to(time); });
    } catch (const Error&) {
      continue;  // Damage in a part of the file that the run did without must not end it.
    }
    record[checksum_key(setup.data[n].name)] =
        static_cast<double>(ranks.wrapping_sum(share) % exact_in_double);
  }
  return record;
}

void DataChecksums::warn_of_changes(const Record& record, double time, Console& console) {
  const Record present = at(time);
  const bool is_steady = calculation_.setup().problem.is_steady();
  for (const UsedData& data : calculation_.setup().data) {
    const std::string key = checksum_key(data.name);
    if (!record.contains(key) || (present.contains(key) && present.at(key) == record.at(key))) {
      continue;
    }
    console.warn(fmt::format(
        "data.{}: {} has changed in values that the run has used.\n  The results{} are of the old "
        "values; --force without --resume starts again with the new.",
        data.name, data.source(), is_steady ? "" : fmt::format(" up to t = {:g}", time)));
  }
}

std::string with_moved_data(const std::string& text, const Path& path,
                            const DataChecksums::Record& record, const Case& now) {
  const Document document(text, path.string());
  const Entry data = document.root().table("data");
  for (const std::string& name : data.keys()) {
    const Entry entry = data.require(name);
    const auto moved = now.flattened.find(entry.path() + ".file");
    const bool is_used = std::ranges::count(now.data, name, &UsedData::name) > 0;
    if (moved == now.flattened.end() || (is_used && !record.contains(checksum_key(name)))) continue;
    std::error_code error;
    if (std::filesystem::exists(path.parent_path() / entry.require("file").text(), error)) continue;
    entry.drop("file");
    entry.get("file", moved->second);
  }
  return document.resolved();
}

}  // namespace courant
