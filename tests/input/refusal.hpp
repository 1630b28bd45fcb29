#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>

#include "base/error.hpp"

namespace courant {

using testing::HasSubstr;

/// The message of the bad-input Error that `work` throws, or "accepted".
inline std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), ExitStatus::bad_input);
    return error.what();
  }
  return "accepted";
}

/// A case that is refused, and part of the message.
struct BadCase {
  std::string text;
  std::string message;
};

}  // namespace courant
