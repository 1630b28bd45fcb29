#include "run/job.hpp"

#include <fmt/format.h>

#include "run/planning/plan.hpp"

namespace courant {
namespace {

std::string opening_line(const Case& setup, const Block& block) {
  const int ranks = block.communicator().size();
  return fmt::format(
      "{}: {} by {}, {} cells on {}", setup.title.empty() ? setup.name : in_quotes(setup.title),
      setup.problem.equation, setup.problem.scheme, format_cells(block.grid()),
      ranks == 1 ? "1 rank" : format_shape(block.ranks(), block.dimensions()) + " ranks");
}

}  // namespace

Path choose_folder(const Case& setup, const Path& named) {
  if (!named.empty()) return named;
  return setup.output.directory.empty() ? setup.name + ".out" : setup.output.directory;
}

Job::Job(const Case& setup, const RunOptions& options, const Communicator& communicator)
    : options_(options),
      traffic_(communicator.traffic()),
      console_(communicator, options.quiet),
      folder_(choose_folder(setup, options.directory), communicator) {
  if (options.resume || options.force || !folder_.holds_results()) return;
  throw bad_input(fmt::format(
      "{} already holds results.\n  {} with --force, or choose another folder with -o.",
      folder_.path().string(),
      setup.problem.is_steady() ? "Replace them" : "Go on with --resume, replace them"));
}

ExitStatus Job::leave_finished() {
  console_.say(fmt::format("the run in {} has finished already", folder_.path().string()));
  return ExitStatus::finished;
}

void Job::begin(const Calculation& calculation) {
  folder_.claim();
  folder_.remove_leftovers(is_result);
  console_.say(opening_line(calculation.setup(), calculation.block()));
  for (const std::string& warning : calculation.setup().problem.warnings) console_.warn(warning);
  costs_.setup_seconds = watch_.seconds();
}

void Job::as_solve(const std::function<void()>& work) {
  const ScopedTimer timer(costs_.solve_seconds);
  const Traffic before = traffic_;
  work();
  costs_.halo_seconds += traffic_.halo_seconds - before.halo_seconds;
  costs_.reduce_seconds += traffic_.reduce_seconds - before.reduce_seconds;
  costs_.messages += static_cast<double>(traffic_.messages - before.messages);
  costs_.bytes += static_cast<double>(traffic_.bytes - before.bytes);
  costs_.reductions += static_cast<double>(traffic_.reductions - before.reductions);
}

void Job::as_output(const std::function<void()>& work) {
  const ScopedTimer timer(costs_.output_seconds);
  work();
}

void Job::try_or_warn(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    console_.warn(error.what());
  }
}

void Job::pass_on_warnings(Calculation& calculation) {
  for (const std::string& warning : calculation.take_warnings()) console_.warn(warning);
}

void Job::end(const Calculation& calculation, Outcome outcome, const Findings& findings) {
  costs_.wall_seconds = watch_.seconds();
  const Summary summary(calculation, outcome, costs_, findings);
  folder_.write(file_names::summary, summary.json().dump());
  if (outcome != Outcome::failed) console_.say(summary.text(folder_.path()));
}

}  // namespace courant
