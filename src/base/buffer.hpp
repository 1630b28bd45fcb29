#pragma once

#include <cstddef>
#include <memory>

#include "base/index.hpp"

namespace courant {

/// Doubles in a cache line. No SIMD pack is wider, so a row padded to this ends on a whole pack.
constexpr Index line_doubles = 8;

/// An array of doubles that starts as zeros, on a cache line. Throws std::bad_alloc.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size);

  Index size() const { return size_; }
  double* data() { return data_; }
  const double* data() const { return data_; }
  double& operator[](Index i) { return data_[i]; }
  const double& operator[](Index i) const { return data_[i]; }

 private:
  struct Release {
    std::size_t mapped_bytes;  ///< 0 for memory from the heap
    void operator()(void* memory) const;
  };

  std::unique_ptr<void, Release> memory_;
  double* data_ = nullptr;
  Index size_ = 0;
};

}  // namespace courant
