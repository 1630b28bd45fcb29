#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/shell.hpp"
#include "study/batch/batch.hpp"
#include "study/batch/templates.hpp"
#include "study/process.hpp"

namespace courant {
namespace {

std::string with_separator(const Names& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

std::string shell_command(Names words) {
  std::ranges::transform(words, words.begin(), shell_word);
  return with_separator(words, " ");
}

/// `text` with `mark` before each of the characters in `special`.
std::string marked(std::string_view text, std::string_view special, char mark) {
  std::string result;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) result += mark;
    result += c;
  }
  return result;
}

/// The line for "--name" or "--name=value". It has no way to write a line break.
std::string sbatch_directive(const std::string& option) {
  if (std::ranges::any_of(option, is_control_byte)) {
    throw bad_input("an option of sbatch cannot hold a control character: " + in_quotes(option));
  }
  if (needs_no_quotes(option)) return "#SBATCH " + option;
  const std::size_t value = option.find('=') + 1;
  return fmt::format("#SBATCH {}\"{}\"", option.substr(0, value),
                     marked(option.substr(value), "\"\\", '\\'));
}

/// Slurm drops the backslashes from the name of a log.
bool slurm_can_open(const std::string& log) {
  return std::ranges::none_of(log, [](char c) { return is_control_byte(c) || c == '\\'; });
}

/// Slurm counts in whole minutes.
long long limit_in_minutes(double seconds) { return std::llround(std::ceil(seconds / 60)); }

std::string sbatch_directives(const BatchJob& job, const std::string& log) {
  const BatchSettings& settings = job.settings;
  std::string name = job.name;
  std::ranges::replace_if(name, is_control_byte, ' ');
  // Of two options alike the later wins, so the site's come first.
  Names options =
      joined(settings.options, {"--job-name=" + name, fmt::format("--ntasks={}", job.ranks)});
  if (settings.nodes) options.push_back(fmt::format("--nodes={}", *settings.nodes));
  if (settings.seconds) {
    const long long minutes = limit_in_minutes(*settings.seconds);
    options.push_back(fmt::format("--time={:02}:{:02}:00", minutes / 60, minutes % 60));
  }
  if (!settings.partition.empty()) options.push_back("--partition=" + settings.partition);
  if (!settings.account.empty()) options.push_back("--account=" + settings.account);
  if (slurm_can_open(log)) options.push_back("--output=" + marked(log, "%", '%'));
  std::ranges::transform(options, options.begin(), sbatch_directive);
  return with_separator(options, "\n");
}

std::string setup_lines(const BatchSettings& settings, const std::string& log) {
  Names lines;
  if (!slurm_can_open(log)) lines.push_back(fmt::format("exec >>{} 2>&1", shell_word(log)));
  for (const std::string& module : settings.modules) {
    lines.push_back(shell_command({"module", "load", module}));
  }
  lines = joined(lines, settings.setup);
  lines.push_back(shell_command({"cd", std::filesystem::current_path().string()}));
  return with_separator(lines, "\n");
}

/// At most half of the limit, so that a short job has time to work.
long long signal_margin(const BatchSettings& settings) {
  const long long margin = std::llround(std::ceil(settings.margin_seconds));
  return settings.seconds ? std::min(margin, 30 * limit_in_minutes(*settings.seconds)) : margin;
}

/// In one pass, so that nothing in a value is taken for a blank.
std::string fill_blanks(std::string_view form, const std::map<std::string, std::string>& values) {
  std::string text;
  while (!form.empty()) {
    const auto blank = std::ranges::find_if(
        values, [&](const auto& value) { return form.starts_with(value.first); });
    const bool is_blank = blank != values.end();
    text += is_blank ? std::string_view(blank->second) : form.substr(0, 1);
    form.remove_prefix(is_blank ? blank->first.size() : 1);
  }
  return text;
}

}  // namespace

std::string batch_script(const BatchJob& job) {
  if (job.settings.nodes.value_or(1) > job.ranks) {
    throw bad_input(fmt::format("{} nodes need at least as many ranks, not {}; lower --nodes",
                                *job.settings.nodes, job.ranks));
  }
  const Path here = std::filesystem::current_path();
  const std::string log = (here / job.log).string();
  return fill_blanks(batch_templates().at(job.stop_file.empty() ? "once" : "requeue"),
                     {{"@DIRECTIVES@", sbatch_directives(job, log)},
                      {"@MARGIN@", std::to_string(signal_margin(job.settings))},
                      {"@STOP_FILE@", shell_word((here / job.stop_file).string())},
                      {"@SETUP@", setup_lines(job.settings, log)},
                      {"@COMMAND@", shell_command(launch_command(job.settings.launcher, job.ranks,
                                                                 job.arguments))}});
}

}  // namespace courant
