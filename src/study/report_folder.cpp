#include "study/report_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "io/json.hpp"

namespace courant {
namespace {

bool is_report(const std::string& text, std::string_view key) {
  const std::optional<Json> report = Json::parse(text);
  return report && report->at("format").number() &&
         std::holds_alternative<Json::Array>(report->at(key).value());
}

void require_absent(const OutputFolder& folder, std::string_view name) {
  if (!folder.holds(name)) return;
  throw bad_input(
      fmt::format("{} is not from an earlier study.\n  Replace it with --force, or choose another "
                  "folder with -o.",
                  (folder / name).string()));
}

}  // namespace

void claim_for_report(OutputFolder& folder, bool force, std::string_view report,
                      std::string_view key, std::span<const std::string_view> companions) {
  if (!force && !is_report(folder.read(report), key)) {
    require_absent(folder, report);
    for (const std::string_view name : companions) require_absent(folder, name);
  }
  folder.claim();
  folder.remove_leftovers([&](std::string_view name) {
    return name == report || std::ranges::count(companions, name) > 0;
  });
}

}  // namespace courant
