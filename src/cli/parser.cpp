#include "cli/parser.hpp"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

namespace courant {
namespace {

using Kind = Parameter::Kind;

std::string key_of(const Parameter& parameter) {
  return parameter.names.substr(parameter.names.rfind(',') + 1);
}

void declare(const Command& command, CLI::App& app) {
  app.name("courant " + command.name)->description(command.summary)->allow_extras();
  app.set_help_flag("-h,--help", "Show this help");
  for (const Parameter& parameter : command.parameters) {
    if (parameter.kind == Kind::trailing) {
      app.footer(fmt::format("  -- {:<25}{}", parameter.placeholder, parameter.help));
      continue;
    }
    if (parameter.kind == Kind::flag) {
      app.add_flag(parameter.names, parameter.help)->disable_flag_override();
      continue;
    }
    CLI::Option* option = app.add_option(parameter.names, parameter.help);
    option->type_name(parameter.placeholder)->required(parameter.kind == Kind::required);
    if (parameter.kind == Kind::repeatable) option->take_all();
  }
}

Error usage_error(const Command& command, const std::string& cause) {
  return bad_input(fmt::format("courant {0}: {1}\n  See courant {0} --help.", command.name, cause));
}

void reject_leftovers(const Command& command, const CLI::App& app) {
  Names options;
  for (const CLI::Option* option : app.get_options()) {
    if (option->nonpositional()) options.push_back(option->get_name());
  }
  for (const std::string& word : app.remaining()) {
    if (word == "--") continue;
    if (!word.starts_with('-')) throw usage_error(command, "unexpected word " + in_quotes(word));
    const std::string name = word.substr(0, word.find('='));
    throw usage_error(command, "unknown option " + in_quotes(name) + suggestion(name, options));
  }
}

Arguments collect(const Command& command, const CLI::App& app) {
  Arguments arguments;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.kind == Kind::trailing) continue;
    const std::string key = key_of(parameter);
    const Names& values = app.get_option(key)->results();
    if (values.empty()) continue;
    if (parameter.kind != Kind::flag) {
      if (values.size() > 1 && parameter.kind != Kind::repeatable) {
        throw usage_error(command, key + " is given more than once");
      }
      if (values[0].empty()) throw usage_error(command, key + " is empty");
    } else if (values[0] != "true") {
      throw usage_error(command, key + " takes no value");
    }
    arguments.given[key] = values;
  }
  return arguments;
}

/// Removes "--" and the options after it from `words`, if the command takes such.
Names take_trailing(const Command& command, Names& words) {
  if (std::ranges::count(command.parameters, Kind::trailing, &Parameter::kind) == 0) return {};
  const auto mark = std::ranges::adjacent_find(words, [](const auto& word, const auto& next) {
    return word == "--" && next.starts_with('-');
  });
  if (mark == words.end()) return {};
  Names trailing(mark + 1, words.end());
  words.erase(mark, words.end());
  return trailing;
}

}  // namespace

std::optional<Arguments> parse_arguments(const Command& command, Names words) {
  const Names trailing = take_trailing(command, words);
  CLI::App app;
  declare(command, app);
  try {
    app.parse(Names(words.rbegin(), words.rend()));  // CLI11 reads from the back.
  } catch (const CLI::CallForHelp&) {
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    reject_leftovers(command, app);  // A misspelt option is the likelier cause.
    throw usage_error(command, error.what());
  }
  reject_leftovers(command, app);
  Arguments arguments = collect(command, app);
  if (!trailing.empty()) arguments.given["--"] = trailing;
  return arguments;
}

std::string help_text(const Command& command) {
  CLI::App app;
  declare(command, app);
  return app.help();
}

}  // namespace courant
