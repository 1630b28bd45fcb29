#include "cli/converge_text.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/printing.hpp"

namespace courant {
namespace {

std::string format_cells(const Level& level) {
  std::string text;
  for (const Index count : level.cells) {
    text += fmt::format("{}{}", text.empty() ? "" : " x ", count);
  }
  return text;
}

std::string format_order(double order) {
  return std::isnan(order) ? "-" : fmt::format("{:.2f}", order);
}

std::string format_error(double error) {
  return std::isnan(error) ? "-" : fmt::format("{:.3e}", error);
}

/// Which order an extrapolation assumed, and why.
std::string describe_order_used(double order) {
  if (std::isnan(order)) return "not extrapolated: no clear order of convergence";
  return order == std::round(order)
             ? fmt::format("extrapolated with the whole order {}", order)
             : fmt::format("extrapolated with the observed order {:.2f}", order);
}

/// A row of norms, each followed by its order if there are `orders`.
Names norms_row(Names row, const ErrorNorms& norms, const ErrorNorms* orders = nullptr) {
  for (const auto norm : {&ErrorNorms::l1, &ErrorNorms::l2, &ErrorNorms::linf}) {
    row.push_back(format_error(norms.*norm));
    row.push_back(orders != nullptr ? format_order(orders->*norm) : "");
  }
  return row;
}

class FieldTables {
 public:
  FieldTables(const Convergence& study, std::string field)
      : study_(study), field_(std::move(field)) {}

  std::string errors() const {
    std::vector<Names> rows = level_rows(&Level::errors, &Level::error_orders);
    if (!std::isnan(study_.orders_used.at(field_))) {
      rows.push_back(norms_row(label("extrapolated", ""), study_.extrapolated_errors.at(field_)));
    }
    return fmt::format("\n{}: error against [exact]\n{}", field_, format_table(rows, "  "));
  }

  std::string differences() const {
    std::vector<Names> rows = level_rows(&Level::differences, &Level::difference_orders);
    rows.push_back(norms_row(label("error left", ""), study_.estimated_errors.at(field_)));
    return fmt::format("\n{}: difference from the level before\n{}", field_,
                       format_table(rows, "  "));
  }

 private:
  Names label(const std::string& cells, const std::string& steps) const {
    return study_.levels.back().end.step > 0 ? Names{cells, steps} : Names{cells};
  }

  std::vector<Names> level_rows(NormsByField Level::*norms, NormsByField Level::*orders) const {
    std::vector<Names> rows{label("cells", "steps")};
    rows[0].insert(rows[0].end(), {"l1", "order", "l2", "order", "linf", "order"});
    for (const Level& level : study_.levels) {
      if (!(level.*norms).contains(field_)) continue;
      rows.push_back(norms_row(
          label(format_cells(level), std::to_string(level.end.step)), (level.*norms).at(field_),
          (level.*orders).contains(field_) ? &(level.*orders).at(field_) : nullptr));
    }
    return rows;
  }

  const Convergence& study_;
  std::string field_;
};

std::string field_text(const Convergence& study, const std::string& field, Refinement refine) {
  const FieldTables tables(study, field);
  const bool has_errors = study.levels.back().errors.contains(field);
  std::string text = has_errors ? tables.errors() : "";
  if (!study.eigenvalues.empty()) return text;
  if (study.difference_orders.contains(field) && (!has_errors || refine == Refinement::time)) {
    text += tables.differences();
  }
  if (text.empty()) {
    return fmt::format("\n{}: not in [exact], so its order needs 3 levels\n", field);
  }
  return text + fmt::format("  {}\n", describe_order_used(study.orders_used.at(field)));
}

std::string eigenvalue_text(const Convergence& study) {
  std::vector<Names> rows{{""}};
  for (const Level& level : study.levels) rows[0].push_back(format_cells(level));
  rows[0].insert(rows[0].end(), {"order", "limit"});
  for (std::size_t i = 0; i < study.eigenvalues.size(); ++i) {
    Names& row = rows.emplace_back(Names{std::to_string(i + 1)});
    for (const Level& level : study.levels) {
      row.push_back(fmt::format("{:.10g}", level.eigenvalues[i]));
    }
    const EigenvalueLimit& limit = study.eigenvalues[i];
    row.insert(row.end(), {format_order(limit.order), fmt::format("{:.10g}", limit.extrapolated),
                           describe_order_used(limit.order_used)});
  }
  return "\neigenvalues\n" + format_table(rows, "  ");
}

}  // namespace

std::string describe_level(const Level& level) {
  return fmt::format("{} cells{}", format_cells(level),
                     level.end.step > 0 ? fmt::format(", {} steps", level.end.step) : "");
}

std::string convergence_text(const StudyPlan& plan, const Convergence& study) {
  std::string text;
  for (const std::string& field : plan.levels.front().problem.fields) {
    text += field_text(study, field, plan.refine);
  }
  return study.eigenvalues.empty() ? text : text + eigenvalue_text(study);
}

}  // namespace courant
