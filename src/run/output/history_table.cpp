#include "run/output/history_table.hpp"

#include <fmt/format.h>

#include "run/output/settling.hpp"

namespace courant {

Names history_columns(const Calculation& calculation) {
  const Problem& problem = calculation.setup().problem;
  Names columns{"time", "dt"};
  for (const std::string& total : problem.totals) columns.push_back("total_" + total);
  for (const std::string& field : problem.fields) {
    columns.insert(columns.end(), {"min_" + field, "max_" + field});
  }
  for (std::size_t probe = 1; probe <= calculation.setup().output.probes.size(); ++probe) {
    for (const std::string& field : problem.fields) {
      columns.push_back(fmt::format("probe{}_{}", probe, field));
    }
  }
  if (calculation.solver()) columns.emplace_back("iterations");
  if (settling_of(calculation)) columns.emplace_back("residual");
  return columns;
}

std::vector<double> history_row(const Calculation& calculation) {
  const Survey& survey = calculation.survey();
  std::vector<double> row{calculation.time(), calculation.dt()};
  row.insert(row.end(), survey.totals.begin(), survey.totals.end());
  for (std::size_t field = 0; field < survey.minima.size(); ++field) {
    row.insert(row.end(), {survey.minima[field], survey.maxima[field]});
  }
  row = joined(row, calculation.probed());
  if (const auto solver = calculation.solver()) {
    row.push_back(static_cast<double>(solver->iterations));
  }
  if (const auto settling = settling_of(calculation)) row.push_back(settling->residual);
  return row;
}

}  // namespace courant
