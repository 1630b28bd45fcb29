#include "study/convergence/report.hpp"

#include <fmt/format.h>

#include <cmath>

namespace courant {
namespace {

constexpr int report_format = 1;

struct Norm {
  const char* name;
  double ErrorNorms::*value;
};

constexpr std::array<Norm, 3> norms{
    {{"l1", &ErrorNorms::l1}, {"l2", &ErrorNorms::l2}, {"linf", &ErrorNorms::linf}}};

/// In the order of the problem's `fields`.
Json as_json(const NormsByField& by_field, const Names& fields) {
  Json json = Json::Object();
  for (const std::string& field : fields) {
    if (!by_field.contains(field)) continue;
    for (const Norm& norm : norms) json[field][norm.name] = by_field.at(field).*norm.value;
  }
  return json;
}

Json as_json(const Level& level, const Names& fields) {
  Json json;
  json["cells"] = Json::Array(level.cells.begin(), level.cells.end());
  json["steps"] = level.end.step;
  json["errors"] = as_json(level.errors, fields);
  json["differences"] = as_json(level.differences, fields);
  for (const double eigenvalue : level.eigenvalues) json["eigenvalues"].push_back(eigenvalue);
  return json;
}

/// The columns of a table, which are filled a row at a time.
class Columns {
 public:
  void add(const std::string& name, double value) {
    header_ += name + ',';
    row_ += (std::isnan(value) ? "" : fmt::format("{}", value)) + ',';
  }

  void add(const std::string& prefix, const NormsByField& by_field, const std::string& field) {
    for (const Norm& norm : norms) {
      add(fmt::format("{}_{}_{}", prefix, field, norm.name),
          by_field.contains(field) ? by_field.at(field).*norm.value : std::nan(""));
    }
  }

  std::string header() const { return as_line(header_); }
  std::string row() const { return as_line(row_); }

 private:
  static std::string as_line(std::string cells) {
    cells.back() = '\n';
    return cells;
  }

  std::string header_;
  std::string row_;
};

Columns as_columns(const Level& level, const Level& last, const Problem& problem) {
  Columns columns;
  for (std::size_t axis = 0; axis < level.cells.size(); ++axis) {
    columns.add("cells_" + problem.grid.axes[axis].name(), static_cast<double>(level.cells[axis]));
  }
  columns.add("steps", static_cast<double>(level.end.step));
  for (const std::string& field : problem.fields) {
    if (last.errors.contains(field)) {
      columns.add("error", level.errors, field);
      columns.add("order", level.error_orders, field);
    }
    if (last.differences.contains(field)) {
      columns.add("difference", level.differences, field);
      columns.add("difference_order", level.difference_orders, field);
    }
  }
  for (std::size_t i = 0; i < level.eigenvalues.size(); ++i) {
    columns.add(fmt::format("eigenvalue_{}", i + 1), level.eigenvalues[i]);
  }
  return columns;
}

}  // namespace

Json convergence_json(const StudyPlan& plan, const Convergence& study) {
  const Case& setup = plan.levels.front();
  const Names& fields = setup.problem.fields;
  Json json;
  json["format"] = report_format;
  json["title"] = setup.title;
  json["equation"] = setup.problem.equation;
  json["scheme"] = setup.problem.scheme;
  json["refine"] = refinement_names()[static_cast<std::size_t>(plan.refine)];
  for (const Level& level : study.levels) json["levels"].push_back(as_json(level, fields));
  json["orders"] = as_json(study.orders, fields);
  json["difference_orders"] = as_json(study.difference_orders, fields);
  json["estimated_errors"] = as_json(study.estimated_errors, fields);
  for (const std::string& field : fields) {
    json["extrapolation"]["orders"][field] = study.orders_used.at(field);
  }
  json["extrapolation"]["errors"] = as_json(study.extrapolated_errors, fields);
  for (const EigenvalueLimit& limit : study.eigenvalues) {
    json["eigenvalues"].push_back(Json::Object{{"order", limit.order},
                                               {"order_used", limit.order_used},
                                               {"extrapolated", limit.extrapolated}});
  }
  return json;
}

std::string convergence_csv(const StudyPlan& plan, const Convergence& study) {
  std::string text;
  for (const Level& level : study.levels) {
    const Columns columns = as_columns(level, study.levels.back(), plan.levels.front().problem);
    if (text.empty()) text = columns.header();
    text += columns.row();
  }
  return text;
}

}  // namespace courant
