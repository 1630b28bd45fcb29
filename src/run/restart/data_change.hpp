#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/files.hpp"
#include "run/calculation.hpp"
#include "run/output/console.hpp"

namespace courant {

/// Checksums of the data that a calculation has used, by which a resumed run knows of a change.
class DataChecksums {
 public:
  /// Whole numbers that a double holds exactly, each under "data_" and its variable's name.
  using Record = std::map<std::string, double>;

  explicit DataChecksums(const Calculation& calculation) : calculation_(calculation) {}

  /// Of what has been used by `time`. Collective.
  Record at(double time);
  /// Warns of each variable that had another checksum at `time` in `record`. Collective.
  void warn_of_changes(const Record& record, double time, Console& console);

 private:
  const Calculation& calculation_;
  std::vector<UsedDataSum> sums_;
};

/// `text`, a case that the file `path` recorded, with the paths of `now` for data files that have
/// moved: those that are gone from their place, if `record` can tell whether they are the same.
std::string with_moved_data(const std::string& text, const Path& path,
                            const DataChecksums::Record& record, const Case& now);

}  // namespace courant
