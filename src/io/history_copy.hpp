#pragma once

#include <string>

#include "base/index.hpp"
#include "base/text.hpp"
#include "io/files.hpp"

namespace courant {

/// How the copy of a history is to be continued.
struct HistoryCopy {
  Names columns;
  std::string line_end = "\n";
  /// The first reason why the copy cannot stand in for the original; empty if it can.
  std::string shortfall = {};
};

/// Writes `to` with the rows of `from` up to step `last`, in a form that a run with the columns
/// `own` can add to. Lines stay as they are where possible, comments and other columns included.
/// If some of `own` are new, they all come first. Throws a file failure.
HistoryCopy copy_history(const Path& from, const Path& to, const Names& own, Index last);

}  // namespace courant
