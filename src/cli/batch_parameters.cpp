#include "cli/batch_parameters.hpp"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cstdlib>

#include "input/document.hpp"

namespace courant {
namespace {

constexpr double longest_limit = 365 * 86400;
/// The most that sbatch --signal takes.
constexpr double longest_margin = 65535;

/// The seconds in Slurm's M, M:S, H:M:S, D-H, D-H:M or D-H:M:S.
std::optional<double> parse_slurm_time(std::string_view text) {
  std::vector<double> numbers;
  std::string joints;
  const char* const end = text.data() + text.size();
  for (const char* at = text.data();;) {
    unsigned number = 0;
    const auto [next, error] = std::from_chars(at, end, number);
    if (error != std::errc()) return std::nullopt;
    numbers.push_back(number);
    if (next == end) break;
    joints += *next;
    at = next + 1;
  }
  const bool has_days = joints.starts_with('-');
  if (!std::string_view(has_days ? "-::" : "::").starts_with(joints)) return std::nullopt;
  constexpr std::array units{86400, 3600, 60, 1};
  std::size_t unit = has_days ? 0 : joints == "::" ? 1 : 2;
  double seconds = 0;
  for (const double number : numbers) seconds += number * units.at(unit++);
  return seconds;
}

/// `what` names the option or key for the message.
double read_time_limit(const std::string& text, const std::string& what) {
  std::optional<double> seconds = parse_slurm_time(text);
  if (!seconds) seconds = parse_duration(text);
  if (!seconds || *seconds <= 0 || *seconds > longest_limit) {
    throw bad_input(fmt::format("{} takes a time such as 1h30m or 01:30:00, up to a year, not {}",
                                what, in_quotes(text)));
  }
  return *seconds;
}

double read_margin(const Entry& entry) {
  const double seconds =
      entry.is_number() ? entry.literal() : parse_duration(entry.text()).value_or(0);
  if (seconds < 1 || seconds > longest_margin) throw entry.must_be("a duration from 1s to 18h");
  return seconds;
}

Names read_site_list(const Entry& site, std::string_view key, std::string_view prefix = "") {
  Names texts;
  const std::optional<Entry> list = site.find(key);
  for (const Entry& item : list ? list->list() : std::vector<Entry>()) {
    if (!item.text().starts_with(prefix)) {
      throw item.must_be(fmt::format("text that starts with {}", prefix));
    }
    texts.push_back(item.text());
  }
  return texts;
}

BatchSettings read_site_file(const Path& path) {
  const std::optional<std::string> bytes = read_text_file(path);
  if (!bytes) throw bad_input(path.string() + ": cannot read the site file");
  Document document(*bytes, path.string());
  const Entry site = document.root();
  BatchSettings settings{.modules = read_site_list(site, "modules"),
                         .options = read_site_list(site, "sbatch", "--"),
                         .setup = read_site_list(site, "setup")};
  if (const auto time = site.find("time")) {
    settings.seconds = read_time_limit(time->text(), time->place() + ": time");
  }
  if (const auto partition = site.find("partition")) settings.partition = partition->text();
  if (const auto account = site.find("account")) settings.account = account->text();
  if (const auto launcher = site.find("launcher")) settings.launcher = launcher->text();
  if (const auto margin = site.find("margin")) settings.margin_seconds = read_margin(*margin);
  document.reject_unread();
  return settings;
}

std::optional<Path> path_in_variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr && *value != '\0' ? std::optional<Path>(value) : std::nullopt;
}

std::optional<Path> find_site_file(const Arguments& arguments) {
  if (arguments.has("--site")) return arguments.text("--site");
  if (auto named = path_in_variable("COURANT_SITE")) return named;
  const Path home = path_in_variable("HOME").value_or("/");
  const Path own =
      path_in_variable("XDG_CONFIG_HOME").value_or(home / ".config") / "courant/site.toml";
  std::error_code ignored;
  return std::filesystem::exists(own, ignored) ? std::optional(own) : std::nullopt;
}

}  // namespace

std::vector<Parameter> batch_parameters() {
  using enum Parameter::Kind;
  return {
      {"--nodes", optional, "Spread the ranks over this many nodes", "N"},
      {"--time", optional, "The job's time limit: 1h30m, or as for Slurm, 01:30:00", "TIME"},
      {"--partition", optional, "Slurm's partition", "NAME"},
      {"--account", optional, "The account to charge", "NAME"},
      {"--launcher", optional, "What starts the ranks, with its options; srun by default", "WORDS"},
      {"--site", optional, "Modules and defaults; by default ~/.config/courant/site.toml", "FILE"},
  };
}

BatchSettings read_batch_settings(const Arguments& arguments) {
  const std::optional<Path> site = find_site_file(arguments);
  BatchSettings settings = site ? read_site_file(*site) : BatchSettings{};
  settings.nodes = arguments.count("--nodes");
  if (arguments.has("--time")) {
    settings.seconds = read_time_limit(arguments.text("--time"), "--time");
  }
  if (arguments.has("--partition")) settings.partition = arguments.text("--partition");
  if (arguments.has("--account")) settings.account = arguments.text("--account");
  if (arguments.has("--launcher")) settings.launcher = arguments.text("--launcher");
  return settings;
}

}  // namespace courant
