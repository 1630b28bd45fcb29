#pragma once

#include <string>

#include "base/communicator.hpp"

namespace courant {

/// Where a run speaks to the user. Only the root prints.
class Console {
 public:
  Console(const Communicator& communicator, bool quiet);
  ~Console() { clear_status(); }
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  /// Whether `status` overwrites its last line instead of adding one.
  bool is_terminal() const { return is_terminal_; }

  /// A line on standard output, unless quiet.
  void say(const std::string& line);
  /// The same for a line that is soon out of date.
  void status(const std::string& line);
  /// A line on standard error, even if quiet.
  void warn(const std::string& message);

 private:
  void clear_status();

  bool is_root_;
  bool is_silent_;
  bool is_terminal_;
  bool shows_status_ = false;
};

}  // namespace courant
