#include "base/buffer.hpp"

#include <sys/mman.h>

#include <atomic>
#include <cstdlib>
#include <memory>

#include "base/workload.hpp"

namespace courant {
namespace {

constexpr std::size_t line_bytes = line_doubles * sizeof(double);
constexpr std::size_t large_bytes = std::size_t{4} << 20;

/// Large arrays start at different offsets in a page. Otherwise the same point of every field
/// would compete for one cache set.
std::size_t next_offset() {
  static std::atomic<std::size_t> count = 0;
  return (count++ * 11 % 64) * line_bytes;
}

}  // namespace

Buffer::Buffer(Index size) : size_(size) {
  const auto bytes = static_cast<std::size_t>(round_up(size + 1, line_doubles)) * sizeof(double);
  if (bytes < large_bytes) {
    // calloc reuses freed memory, and leaves fresh pages untouched until they are needed.
    std::size_t space = bytes + line_bytes;
    memory_ = {std::calloc(space, 1), Release{0}};
    if (!memory_) throw OutOfMemory();
    void* start = memory_.get();
    data_ = static_cast<double*>(std::align(line_bytes, bytes, start, space));
    return;
  }
  const std::size_t offset = next_offset();
  const std::size_t mapped = bytes + offset;
  void* pages = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw OutOfMemory();
#ifdef MADV_HUGEPAGE
  madvise(pages, mapped, MADV_HUGEPAGE);  // a faster first touch, and fewer TLB misses along z
#endif
  memory_ = {pages, Release{mapped}};
  data_ = static_cast<double*>(pages) + offset / sizeof(double);
}

void Buffer::Release::operator()(void* memory) const {
  if (mapped_bytes == 0) {
    std::free(memory);
  } else {
    munmap(memory, mapped_bytes);
  }
}

}  // namespace courant
