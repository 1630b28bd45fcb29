#pragma once

#include <stdexcept>
#include <string>

namespace courant {

enum class ExitStatus {
  finished = 0,
  failed_a_case = 1,
  bad_input = 2,
  numerical_failure = 3,
  file_failure = 4,
  stopped = 75,
};

/// A failure to report to the user. All ranks throw it together; where only some can see the
/// cause, `Communicator::agree` makes it so.
class Error : public std::runtime_error {
 public:
  Error(ExitStatus status, const std::string& message)
      : std::runtime_error(message), status_(status) {}

  ExitStatus status() const { return status_; }

 private:
  ExitStatus status_;
};

inline Error bad_input(const std::string& message) { return {ExitStatus::bad_input, message}; }

inline Error numerical_failure(const std::string& message) {
  return {ExitStatus::numerical_failure, message};
}

inline Error file_failure(const std::string& message) {
  return {ExitStatus::file_failure, message};
}

}  // namespace courant
