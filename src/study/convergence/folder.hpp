#pragma once

#include "run/output/folder.hpp"
#include "study/convergence/converge.hpp"

namespace courant {

namespace file_names {
constexpr std::string_view convergence = "converge.json";
constexpr std::string_view convergence_table = "converge.csv";
constexpr std::string_view convergence_picture = "converge.png";
constexpr std::string_view extrapolated = "extrapolated.h5";
}  // namespace file_names

/// Claims `folder` for a study. Throws a bad-input Error if that would replace a file which the
/// case reads, or, unless `force`, one which no earlier study wrote. Collective.
void claim_for_study(OutputFolder& folder, const StudyPlan& plan, bool force);

/// Replaces the files of any earlier study with all but the picture of this one. Collective.
void write_study(const OutputFolder& folder, const StudyPlan& plan, const Convergence& study);

}  // namespace courant
