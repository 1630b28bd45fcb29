#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/index.hpp"
#include "base/text.hpp"
#include "io/files.hpp"

namespace courant {

/// A CSV file with one row per step. Local to the rank; failures throw a file failure.
class History {
 public:
  /// The columns are "step" and then `columns`. With `resume_step`, the rows of the present file
  /// up to and including that step are kept, as by `copy_history`, and rows are empty where they
  /// have no value. If that would lose anything of a user's, the file also stays under another
  /// name.
  History(Path path, const Names& columns, std::optional<Index> resume_step = std::nullopt);

  /// Empty, unless the file got another name.
  const std::string& warning() const { return warning_; }

  /// Buffers a row, with one value for each of `columns`. It touches no file, and so cannot fail.
  void add(Index step, std::span<const double> values);
  /// Whether the buffer has grown large enough to be worth a `flush`.
  bool is_full() const;
  /// Appends the buffered rows to the file. Rows that are never flushed are lost.
  void flush();

 private:
  Path path_;
  std::string pending_;
  /// For each column of the file: 0 for the step, n for the nth value, or nothing.
  std::vector<std::optional<std::size_t>> sources_;
  std::string line_end_;
  std::string warning_;
};

}  // namespace courant
