#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/printing.hpp"
#include "io/json.hpp"
#include "models/catalogue/catalogue.hpp"

namespace courant {
namespace {

Json as_json(const Equation& equation, const SchemeInfo& scheme) {
  Json::Object options;
  for (const auto& [name, values] : scheme.options) {
    options.emplace_back(name, Json::Array(values.begin(), values.end()));
  }
  return Json::Object{
      {"equation", equation.name},
      {"name", scheme.name},
      {"dimensions", Json::Array(scheme.dimensions.begin(), scheme.dimensions.end())},
      {"order", scheme.order},
      {"options", options},
      {"stability", scheme.stability},
      {"reference", scheme.reference},
  };
}

std::string as_json(const std::vector<Equation>& selected) {
  Json::Array entries;
  for (const Equation& equation : selected) {
    for (const SchemeInfo& scheme : equation.schemes()) {
      entries.push_back(as_json(equation, scheme));
    }
  }
  return Json(entries).dump();
}

std::string as_text(const Equation& equation, const SchemeInfo& scheme) {
  Names dimensions;
  for (const int count : scheme.dimensions) dimensions.push_back(fmt::format("{}D", count));
  std::vector<Names> rows{{"stability", scheme.stability}, {"source", scheme.reference}};
  for (const auto& [name, values] : scheme.options) {
    rows.push_back({"scheme." + name, values.empty() ? "numeric" : join_words(values)});
  }
  return fmt::format("\n{} ({}): order {}, in {}\n{}", scheme.name, equation.name, scheme.order,
                     join_words(dimensions), format_table(rows, "  "));
}

std::string as_text(const std::vector<Equation>& selected) {
  std::string text = "An equation's first scheme is its default, as is an option's first value.\n";
  for (const Equation& equation : selected) {
    for (const SchemeInfo& scheme : equation.schemes()) text += as_text(equation, scheme);
  }
  return text;
}

ExitStatus execute_schemes(const Arguments& arguments, const Communicator& world) {
  const std::vector<Equation> selected =
      arguments.has("TYPE") ? std::vector{find_equation(arguments.text("TYPE"))} : equations();
  print_once(world, arguments.has("--json") ? as_json(selected) : as_text(selected));
  return ExitStatus::finished;
}

}  // namespace

Command schemes_command() {
  return {"schemes",
          "List the schemes with their options, order and stability limit",
          {{"TYPE", Parameter::Kind::optional, "Only for this equation.type"}, json_parameter()},
          execute_schemes};
}

}  // namespace courant
