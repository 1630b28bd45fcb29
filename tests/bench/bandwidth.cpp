// Prints, as JSON, the bytes per second that one core reads and writes in arrays beyond any cache.
#include <fmt/format.h>

#include <algorithm>

#include "base/buffer.hpp"
#include "base/simd.hpp"
#include "base/timer.hpp"

namespace courant {
namespace {

constexpr Index doubles_per_array = Index{1} << 26;  // 512 MiB

/// Of to = 1 + from, counting one read and one write per value. The best of several passes, the
/// first of which only maps the pages.
double bandwidth(const Buffer& from, Buffer& to) {
  constexpr int passes = 6;
  constexpr double bytes = 2.0 * sizeof(double) * doubles_per_array;
  const double* source = from.data();
  double* target = to.data();
  double best = 0;
  for (int pass = 0; pass < passes; ++pass) {
    const Stopwatch watch;
    for (Index i = 0; i < doubles_per_array; i += lanes) store(target + i, 1.0 + load(source + i));
    best = std::max(best, bytes / watch.seconds());
  }
  return best;
}

}  // namespace
}  // namespace courant

int main() {
  using namespace courant;
  Buffer first(doubles_per_array);
  Buffer second(doubles_per_array);
  // The update comes first, because pages that were never written all read from one page of zeros.
  const double update = bandwidth(first, first);
  const double copy = bandwidth(first, second);
  fmt::print("{{\"copy\": {}, \"update\": {}}}\n", copy, update);
}
