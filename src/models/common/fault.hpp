#pragma once

#include <string>
#include <utility>

namespace courant {

/// The first thing that went wrong on this rank. In mid-step a rank cannot throw, as its neighbours
/// would wait for its halo for ever; it notes the fault and carries on to the next survey.
class Fault {
 public:
  bool occurred() const { return !text_.empty(); }
  const std::string& text() const { return text_; }

  void note(std::string text) {
    if (!occurred()) text_ = std::move(text);
  }

 private:
  std::string text_;
};

}  // namespace courant
