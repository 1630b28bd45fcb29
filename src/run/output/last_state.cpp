#include "run/output/last_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "run/clock.hpp"
#include "run/output/folder.hpp"
#include "run/output/summary.hpp"

namespace courant {
namespace {

std::string summary_in(const Path& folder) {
  return read_text_file(folder / file_names::summary).value_or("");
}

bool is_in_folder(const Path& folder, std::string_view name) {
  std::error_code ignored;
  return std::filesystem::exists(folder / name, ignored);
}

std::optional<std::string> unsettled_warning(const Path& folder) {
  const Json steady = Json::parse(summary_in(folder)).value_or(Json()).at("steady");
  const bool* is_reached = std::get_if<bool>(&steady.at("reached").value());
  const std::optional<double> residual = steady.at("residual").number();
  if (is_reached == nullptr || *is_reached || !residual) return std::nullopt;
  return fmt::format("the run in {} did not reach time.steady: the residual is {:.3g}",
                     folder.string(), *residual);
}

}  // namespace

Path find_snapshot(const Path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return path;
  const std::optional<Outcome> outcome = recorded_outcome(summary_in(path));
  Names names{std::string(file_names::final_state), std::string(file_names::latest_state)};
  if (const std::vector<Index> numbers = snapshot_numbers(path); !numbers.empty()) {
    names.push_back(snapshot_name(numbers.back()));
  }
  std::erase_if(names, [&](const std::string& name) { return !is_in_folder(path, name); });
  if (names.empty()) {
    throw bad_input(path.string() + " holds no final.h5 and no snapshot" +
                    (outcome == Outcome::failed ? ": its run failed" : ""));
  }
  if (names.size() == 1 || outcome == Outcome::finished) return path / names[0];
  return path / std::ranges::max(names, {}, [&](const std::string& name) {
           return read_snapshot_info(path / name).moment.time;
         });
}

std::optional<std::string> last_state_warning(const Path& folder, const Moment& moment) {
  if (!is_in_folder(folder, file_names::resolved)) return std::nullopt;
  const std::optional<Outcome> outcome = recorded_outcome(summary_in(folder));
  if (outcome == Outcome::finished) return unsettled_warning(folder);
  const char* fate = !outcome                      ? "has not finished: it was killed, or goes on"
                     : outcome == Outcome::stopped ? "stopped before its end"
                                                   : "failed, and may have spoiled its values";
  return fmt::format("the run in {} {}; this is its last stored state, at {}", folder.string(),
                     fate, describe_moment(moment.step, moment.time));
}

}  // namespace courant
