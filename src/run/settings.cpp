#include "run/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace courant {
namespace {

constexpr double most_snapshots = 1e6;

std::optional<double> find_positive(const Entry& table, std::string_view key, const Scope& scope) {
  const std::optional<Entry> entry = table.find(key);
  return entry ? std::optional(scope.positive(*entry)) : std::nullopt;
}

void read_fixed_step(const Entry& entry, const Scope& scope, TimeSettings& time) {
  time.dt = scope.positive(entry);
  time.place = entry.place();
  if (time.must_reach_end() && *time.end + *time.dt == *time.end) {
    throw entry.error(
        fmt::format("dt = {} is too small ever to reach end = {}", *time.dt, *time.end));
  }
}

void read_cfl(const Entry& entry, const Scope& scope, TimeSettings& time) {
  time.cfl = scope.positive(entry);
  time.place = entry.place();
  if (time.cfl > 1 && !time.allow_unstable) {
    throw entry.error(
        fmt::format("cfl = {} is unstable: it is a fraction of the stability limit, so the limit "
                    "is 1.\n  Lower it, or set time.allow_unstable = true.",
                    time.cfl));
  }
}

std::vector<std::size_t> read_field_list(const Entry& entry, const Names& fields) {
  std::vector<std::size_t> chosen;
  for (const Entry& item : entry.is_list() ? entry.list() : std::vector{entry}) {
    const std::string name = item.text();
    const auto field = static_cast<std::size_t>(std::ranges::find(fields, name) - fields.begin());
    if (field == fields.size()) {
      throw item.error(
          fmt::format("unknown field {}{}", in_quotes(name), suggestion(name, fields)));
    }
    if (std::ranges::count(chosen, field) > 0) {
      throw item.error(fmt::format("output.fields lists {} twice", in_quotes(name)));
    }
    chosen.push_back(field);
  }
  if (chosen.empty()) {
    throw entry.error("output.fields is empty; to write no fields, set output.enabled = false");
  }
  return chosen;
}

double read_duration(const Entry& entry) {
  const std::optional<double> seconds =
      entry.is_number() ? entry.literal() : parse_duration(entry.text());
  if (!seconds || *seconds < 0) {
    throw entry.error(entry.path() + R"( must be a duration such as "90s", "30m" or "1h50m")");
  }
  return *seconds;
}

double read_interval(const Entry& entry, const Scope& scope, const TimeSettings& time) {
  const double every = scope.positive(entry);
  if (time.must_reach_end() && *time.end / every > most_snapshots) {
    throw entry.error(fmt::format("every = {} would write {:.3g} snapshots; the limit is {}", every,
                                  *time.end / every, most_snapshots));
  }
  return every;
}

std::string read_directory(const Entry& entry) {
  std::string directory = entry.text();
  if (directory.empty() || directory.find('\0') != std::string::npos) {
    throw entry.error(fmt::format("{} cannot name a folder", in_quotes(directory)));
  }
  return directory;
}

}  // namespace

TimeSettings read_time_settings(const Entry& table, const Scope& scope, const Problem& problem) {
  TimeSettings time;
  time.end = find_positive(table, "end", scope);
  time.steady = find_positive(table, "steady", scope);
  if (const auto steps = table.find("steps")) time.steps = scope.integer(*steps, 0);
  if (!time.end && !time.steps && !time.steady) {
    throw table.missing({"end", "steps", "steady"},
                        "[time] needs end, steps or steady, to say when the run ends");
  }

  time.max_dt = find_positive(table, "max_dt", scope).value_or(infinity);
  time.has_even_steps = problem.needs_even_steps;
  time.allow_unstable = table.flag("allow_unstable", false);
  if (const auto dt = table.find("dt")) {
    if (table.find("cfl")) throw dt->error("give time.dt or time.cfl, not both");
    read_fixed_step(*dt, scope, time);
    table.without_effect({"tolerance"}, "beside time.dt, which fixes the step");
    return time;
  }
  const std::string scheme = in_quotes(problem.scheme);
  table.without_effect({"cfl", "tolerance"}, "on the scheme " + scheme);
  if (problem.step_choice == StepChoice::none) {
    throw table.missing({"dt"},
                        scheme + " has no stability limit to take a step from; give time.dt");
  }
  if (problem.step_choice == StepChoice::adaptive) {
    const Entry tolerance = table.get("tolerance", 1e-5);
    time.tolerance = scope.positive(tolerance);
    time.place = tolerance.place();
    if (*time.tolerance < 1e-14 || *time.tolerance >= 1) {
      throw tolerance.must_be("from 1e-14 to under 1");
    }
  } else {
    read_cfl(table.get("cfl", time.cfl), scope, time);
  }
  return time;
}

OutputSettings read_output_settings(const Entry& table, const Names& fields) {
  OutputSettings output;
  if (const auto directory = table.find("directory")) output.directory = read_directory(*directory);
  if (const auto list = table.find("fields")) {
    output.fields = read_field_list(*list, fields);
  } else {
    output.fields.resize(fields.size());
    std::iota(output.fields.begin(), output.fields.end(), 0);
  }
  output.enabled = table.flag("enabled", true);
  return output;
}

void read_output_intervals(const Entry& table, const Scope& scope, const TimeSettings& time,
                           OutputSettings& output) {
  if (const auto every = table.find("every")) output.every = read_interval(*every, scope, time);
  output.checkpoint_seconds = read_duration(table.get("checkpoint_every", "30m"));
}

}  // namespace courant
