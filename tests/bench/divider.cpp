// Prints, as JSON, the divisions and the square roots that one core does in a second, in packs.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/simd.hpp"
#include "base/timer.hpp"

namespace courant {
namespace {

/// Values per second of x = operation(x), in enough independent chains to hide its latency.
/// The best of several passes.
template <class Operation>
double throughput(Operation operation) {
  constexpr int passes = 6;
  constexpr int chains = 12;
  constexpr int length = 1 << 19;
  std::array<Pack, chains> values;
  for (int chain = 0; chain < chains; ++chain) values[chain] = Pack(1.1 + chain);
  double best = 0;
  for (int pass = 0; pass < passes; ++pass) {
    const Stopwatch watch;
    for (int link = 0; link < length; ++link) {
      for (Pack& value : values) value = operation(value);
    }
    asm volatile("" : "+m"(values) : : "memory");  // or the work is dropped as having no effect
    best = std::max(best, static_cast<double>(lanes * chains * length) / watch.seconds());
  }
  return best;
}

}  // namespace
}  // namespace courant

int main() {
  using namespace courant;
  // The values keep away from 1, for which some dividers take a short cut.
  const double divisions = throughput([](const Pack& x) { return 1.7 / x; });
  const double roots = throughput([](const Pack& x) { return sqrt(x + 1.7); });
  fmt::print("{{\"divisions\": {}, \"roots\": {}}}\n", divisions, roots);
}
