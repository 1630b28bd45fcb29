// The folder of a scaling study. It holds all that is needed to collect the study later.
#pragma once

#include "run/output/folder.hpp"
#include "study/scaling/plan.hpp"

namespace courant {

namespace file_names {
constexpr std::string_view scaling = "scale.json";
constexpr std::string_view scaling_table = "scale.csv";
constexpr std::string_view scaling_picture = "scale.png";
}  // namespace file_names

/// The case file of the point on `ranks`.
Path scaling_case(const Path& folder, int ranks);
/// The folder of one of its runs; `repeat` counts from 1.
Path scaling_run(const Path& folder, int ranks, int repeat);

/// Claims `folder`, writes the plan and its cases, and removes the earlier results that could pass
/// for this study's. Unless `force`, throws a bad-input Error rather than replace a submitted
/// study, or a file that no study wrote.
void save_scaling_plan(OutputFolder& folder, const ScalingPlan& plan, bool force);

/// Throws a bad-input Error if the folder has no plan.
ScalingPlan load_scaling_plan(const OutputFolder& folder, const Communicator& communicator);

}  // namespace courant
