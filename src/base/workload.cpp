#include "base/workload.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <optional>
#include <utility>

namespace courant {
namespace {

struct MemoryWatch {
  const Working* innermost = nullptr;
  int pending = 0;
  std::optional<OutOfMemory> held;
};

MemoryWatch& memory_watch() {
  static MemoryWatch watch;
  return watch;
}

}  // namespace

Working::Working(const Workload& work)
    : work_(work), outer_(std::exchange(memory_watch().innermost, this)) {
  errno = 0;
}

Working::~Working() { memory_watch().innermost = outer_; }

const Working* Working::innermost() { return memory_watch().innermost; }

OutOfMemory::OutOfMemory(const char* advice) noexcept {
  ++memory_watch().pending;
  append("out of memory");
  const char* joint = " in ";
  for (const Working* mark = Working::innermost(); mark != nullptr; mark = mark->outer()) {
    if (mark->work().name != nullptr) append(std::exchange(joint, ", within "), mark->work().name);
  }
  if (advice != nullptr) {
    append(".\n  ", advice);
    return;
  }
  append(Working::innermost() != nullptr ? ".\n  Use fewer cells or more nodes."
                                         : "; use fewer cells or more nodes");
  for (const Working* mark = Working::innermost(); mark != nullptr; mark = mark->outer()) {
    if (mark->work().advice != nullptr) append(" ", mark->work().advice);
  }
}

OutOfMemory::OutOfMemory(const OutOfMemory& other) noexcept
    : std::bad_alloc(other), text_(other.text_) {
  ++memory_watch().pending;
}

OutOfMemory::~OutOfMemory() { --memory_watch().pending; }

bool OutOfMemory::is_pending() { return memory_watch().pending > 0; }

void OutOfMemory::append(const char* first, const char* second) {
  const std::size_t length = std::strlen(text_.data());
  std::snprintf(text_.data() + length, text_.size() - length, "%s%s", first, second);
}

bool has_allocation_failed() { return errno == ENOMEM; }

void hold_out_of_memory(const OutOfMemory& error) { memory_watch().held.emplace(error); }

void throw_held_out_of_memory() {
  std::optional<OutOfMemory>& held = memory_watch().held;
  if (!held) return;
  const OutOfMemory error = *held;
  held.reset();
  throw OutOfMemory(error);
}

}  // namespace courant
