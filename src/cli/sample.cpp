#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/printing.hpp"
#include "formula/parse.hpp"
#include "io/json.hpp"
#include "run/output/console.hpp"
#include "run/output/folder.hpp"
#include "run/output/last_state.hpp"
#include "run/sampling/sampled_snapshot.hpp"
#include "study/convergence/folder.hpp"

namespace courant {
namespace {

constexpr int usual_line_points = 101;
constexpr int most_line_points = 1'000'000;

std::optional<double> typed_coordinate(const std::string& word) {
  try {
    const std::optional<double> value = parse_formula(word).constant();
    return value && std::isfinite(*value) ? value : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

/// `given` is the whole option, for messages.
Position typed_point(const std::string& text, const Names& coordinates, const std::string& given) {
  const Names words = split_at(text, ',');
  if (words.size() != coordinates.size()) {
    throw bad_input(fmt::format("{}: a point of this grid is {}{}", given,
                                join_words(coordinates, "and"),
                                coordinates.size() == 1 ? " alone" : ", with commas between"));
  }
  Position point{};
  for (std::size_t d = 0; d < words.size(); ++d) {
    const std::optional<double> value = typed_coordinate(words[d]);
    if (!value) throw bad_input(fmt::format("{}: {} is not a number", given, in_quotes(words[d])));
    point[d] = *value;
  }
  return point;
}

std::vector<Position> single_points(const Arguments& arguments, const SampledSnapshot& snapshot) {
  const Interpolator& interpolator = snapshot.interpolator();
  std::vector<Position> points;
  for (const std::string& text : arguments.list("--at")) {
    const Position point = typed_point(text, snapshot.coordinates(), "--at " + in_quotes(text));
    if (interpolator.weights(point, snapshot.fields()[0]).empty()) {
      throw bad_input("--at: " + interpolator.describe_outside(point));
    }
    points.push_back(point);
  }
  return points;
}

std::vector<Position> line_points(const Arguments& arguments, const SampledSnapshot& snapshot) {
  const std::string given = "--line " + in_quotes(arguments.text("--line"));
  std::vector<Position> ends;
  const Names words = split_at(arguments.text("--line"), ':');
  if (words.size() != 2) throw bad_input(given + ": a line is two points, with a colon between");
  for (const std::string& word : words) {
    ends.push_back(typed_point(word, snapshot.coordinates(), given));
    if (snapshot.interpolator().is_in_grid(ends.back())) continue;
    throw bad_input("--line: " + snapshot.interpolator().describe_outside(ends.back()));
  }
  const int count = arguments.count("--points").value_or(usual_line_points);
  if (count < 2 || count > most_line_points) {
    throw bad_input(fmt::format("--points must be from 2 to {}, not {}", most_line_points, count));
  }
  std::vector<Position> points(count, ends[0]);
  for (int n = 1; n < count; ++n) {
    for (int d = 0; d < 3; ++d) {
      // In extended precision, so that round numbers come out round.
      points[n][d] = static_cast<double>(std::lerp(static_cast<long double>(ends[0][d]),
                                                   static_cast<long double>(ends[1][d]),
                                                   static_cast<long double>(n) / (count - 1)));
    }
  }
  return points;
}

Names sampled_fields(const Arguments& arguments, const Names& present) {
  Names chosen;
  for (const std::string& name : arguments.list("--field")) {
    if (std::ranges::count(present, name) == 0) {
      throw bad_input(fmt::format("--field: the snapshot has no field {}{}", in_quotes(name),
                                  suggestion(name, present)));
    }
    if (std::ranges::count(chosen, name) == 0) chosen.push_back(name);
  }
  return chosen.empty() ? present : chosen;
}

/// A row for each point: its coordinates, then the fields.
struct SampleTable {
  Names coordinates;
  Names fields;
  std::vector<std::vector<double>> rows;
};

SampleTable sample_table(const Arguments& arguments, const SampledSnapshot& snapshot) {
  SampleTable table{snapshot.coordinates(), sampled_fields(arguments, snapshot.fields()), {}};
  std::vector<Position> points = single_points(arguments, snapshot);
  if (arguments.has("--line")) points = joined(points, line_points(arguments, snapshot));
  for (const Position& point : points) {
    auto& row = table.rows.emplace_back(point.begin(), point.begin() + table.coordinates.size());
    for (const std::string& field : table.fields) row.push_back(snapshot.value(field, point));
  }
  return table;
}

std::string sample_csv(const SampleTable& table) {
  std::string text;
  for (const std::string& name : joined(table.coordinates, table.fields)) text += name + ',';
  text.back() = '\n';
  for (const std::vector<double>& row : table.rows) {
    for (const double value : row) text += fmt::format("{},", value);
    text.back() = '\n';
  }
  return text;
}

std::string sample_json(const SampleTable& table, const Moment& moment) {
  Json json = Json::Object{{"step", moment.step}, {"time", moment.time}};
  const Names names = joined(table.coordinates, table.fields);
  for (std::size_t n = 0; n < names.size(); ++n) {
    Json& column = json[n < table.coordinates.size() ? "coordinates" : "fields"][names[n]];
    for (const std::vector<double>& row : table.rows) column.push_back(row[n]);
  }
  return json.dump();
}

/// The folder of a refinement study stands for its extrapolated solution, unless a run shares it.
Path sampled_file(const Path& path) {
  const auto holds = [&](std::string_view name) {
    std::error_code ignored;
    return std::filesystem::exists(path / name, ignored);
  };
  const bool is_study = holds(file_names::extrapolated) && !holds(file_names::final_state) &&
                        !holds(file_names::latest_state);
  return is_study ? path / file_names::extrapolated : find_snapshot(path);
}

std::string sample_text(const Arguments& arguments, Console& console) {
  const Path source = arguments.text("FILE");
  const SampledSnapshot snapshot(sampled_file(source));
  const SampleTable table = sample_table(arguments, snapshot);
  if (const auto warning = last_state_warning(source, snapshot.moment())) console.warn(*warning);
  const auto outside = std::ranges::count_if(table.rows, [&](const std::vector<double>& row) {
    Position point{};
    std::copy_n(row.begin(), table.coordinates.size(), point.begin());
    return std::isnan(row.back()) &&
           snapshot.interpolator().weights(point, table.fields.back()).empty();
  });
  if (outside > 0) {
    console.warn(fmt::format(
        "the line is outside the domain at {} of its points, which have no values", outside));
  }
  return arguments.has("--json") ? sample_json(table, snapshot.moment()) : sample_csv(table);
}

ExitStatus execute_sample(const Arguments& arguments, const Communicator& world) {
  if (!arguments.has("--line")) {
    if (arguments.has("--points")) throw bad_input("--points needs --line");
    if (!arguments.has("--at")) throw bad_input("say where, with --at X,Y or --line X,Y:X,Y");
  }
  Console console(world, true);
  std::string text;
  world.on_root([&] {
    try {
      text = sample_text(arguments, console);
    } catch (const Error& error) {
      throw bad_input(error.what());  // A file that cannot be read is here the input.
    }
  });
  print_once(world, text);
  return ExitStatus::finished;
}

}  // namespace

Command sample_command() {
  using enum Parameter::Kind;
  return {"sample",
          "Print the fields of a snapshot at points or along a line, as CSV",
          {{"FILE", required, "A snapshot, or the folder of a run or of converge"},
           {"--at", repeatable, "A point; repeatable", "X,Y"},
           {"--line", optional, "The two ends of a line", "X,Y:X,Y"},
           {"--points", optional, "How many along the line, ends included; 101 by default", "N"},
           {"--field", repeatable, "A field to print; repeatable; all by default", "NAME"},
           json_parameter()},
          execute_sample};
}

}  // namespace courant
