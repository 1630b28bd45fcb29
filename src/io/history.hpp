#pragma once

#include <optional>
#include <span>
#include <string>

#include "base/index.hpp"
#include "base/text.hpp"
#include "io/files.hpp"

namespace courant {

/// A CSV file with one row per step. Local to the rank; failures throw a file failure.
class History {
 public:
  /// The columns are "step" and then `columns`. With `resume_step`, the rows of the present file
  /// up to and including that step are kept. If the columns have changed, those that are gone stay
  /// at the end, and rows are empty where they have no value.
  History(Path path, const Names& columns, std::optional<Index> resume_step = std::nullopt);

  /// Buffers a row, with one value for each of `columns`. It touches no file, and so cannot fail.
  void add(Index step, std::span<const double> values);
  /// Whether the buffer has grown large enough to be worth a `flush`.
  bool is_full() const;
  /// Appends the buffered rows to the file. Rows that are never flushed are lost.
  void flush();

 private:
  Path path_;
  std::string pending_;
  std::string row_end_ = "\n";
};

}  // namespace courant
