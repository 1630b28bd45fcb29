// Says in which solve the memory ran out, and what to do about it.
#pragma once

#include <array>
#include <new>

namespace courant {

/// A piece of work that takes much memory. Either text may be null.
struct Workload {
  const char* name = nullptr;    ///< "the direct solver"
  const char* advice = nullptr;  ///< a sentence on how it could take less
};

/// Marks its work as going on, for as long as it lives. Marks nest.
class Working {
 public:
  explicit Working(const Workload& work);
  ~Working();
  Working(const Working&) = delete;
  Working& operator=(const Working&) = delete;

  static const Working* innermost();
  const Working* outer() const { return outer_; }
  const Workload& work() const { return work_; }

 private:
  Workload work_;
  const Working* outer_;
};

/// Names the work that is going on, and allocates nothing. It is no `Error`, since only some ranks
/// may throw it, and since no other method should be tried in its place.
class OutOfMemory : public std::bad_alloc {
 public:
  /// `advice` replaces the usual.
  explicit OutOfMemory(const char* advice = nullptr) noexcept;
  OutOfMemory(const OutOfMemory& other) noexcept;
  OutOfMemory& operator=(const OutOfMemory&) = delete;
  ~OutOfMemory() override;

  const char* what() const noexcept override { return text_.data(); }

  /// Whether there is one on its way. Nothing collective may be done then.
  static bool is_pending();

 private:
  void append(const char* first, const char* second = "");

  std::array<char, 512> text_{};
};

/// Whether an allocation has failed during the innermost work. That is all the trace that most
/// libraries leave.
bool has_allocation_failed();

/// Keeps `error` while a library returns an error code in its place.
void hold_out_of_memory(const OutOfMemory& error);
/// Throws that, if there is one.
void throw_held_out_of_memory();

}  // namespace courant
