#include "cli/examples.hpp"

#include "cli/command.hpp"
#include "cli/common_parameters.hpp"
#include "cli/printing.hpp"
#include "io/json.hpp"

namespace courant {
namespace {

/// The comment on the first line.
std::string summary(const Example& example) {
  const std::size_t begin = example.text.find_first_not_of("# ");
  return example.text.substr(begin, example.text.find('\n') - begin);
}

Json as_json(const Example& example) {
  return Json::Object{{"name", example.name}, {"summary", summary(example)}};
}

std::string list_examples(bool is_json) {
  Json::Array entries;
  std::vector<Names> rows;
  for (const Example& example : examples()) {
    entries.push_back(as_json(example));
    rows.push_back({example.name, summary(example)});
  }
  return is_json ? Json(entries).dump() : format_table(rows);
}

Example find_example(const std::string& name) {
  Names names;
  for (const Example& example : examples()) {
    if (example.name == canonical_name(name)) return example;
    names.push_back(example.name);
  }
  throw bad_input("unknown example " + in_quotes(name) + suggestion(name, names));
}

std::string show_example(const Example& example, bool is_json) {
  if (!is_json) return example.text;
  Json entry = as_json(example);
  entry["case"] = example.text;
  return entry.dump();
}

ExitStatus execute_examples(const Arguments& arguments, const Communicator& world) {
  const bool is_json = arguments.has("--json");
  print_once(world, arguments.has("NAME")
                        ? show_example(find_example(arguments.text("NAME")), is_json)
                        : list_examples(is_json));
  return ExitStatus::finished;
}

}  // namespace

Command examples_command() {
  return {"examples",
          "List the shipped cases, or print one",
          {{"NAME", Parameter::Kind::optional, "The case to print"}, json_parameter()},
          execute_examples};
}

}  // namespace courant
