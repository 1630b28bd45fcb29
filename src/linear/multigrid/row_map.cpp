#include "linear/multigrid/row_map.hpp"

#include <algorithm>
#include <tuple>

#include "linear/stencil_row.hpp"

namespace courant {
namespace {

constexpr Index largest_offset = 2 * lanes - 1;

Pack load_at_offsets(const double* from, const std::array<Index, lanes>& offsets) {
#ifdef __AVX512F__
  return _mm512_permutex2var_pd(load(from), _mm512_loadu_si512(offsets.data()), load(from + lanes));
#else
  return std::apply([=](auto... offset) { return Pack(Pack::register_type{from[offset]...}); },
                    offsets);
#endif
}

}  // namespace

RowMap::RowMap(Index count, const std::vector<Entry>& entries) {
  std::vector<std::vector<Entry>> by_pack(round_up(count, lanes) / lanes);
  for (const Entry& entry : entries) {
    if (entry.weight != 0) by_pack[entry.to / lanes].push_back(entry);
  }
  for (const std::vector<Entry>& of_pack : by_pack) add_pack(of_pack);
}

void RowMap::add_pack(const std::vector<Entry>& entries) {
  Gather& gather = gathers_.emplace_back();
  if (entries.empty()) return;
  gather.start = std::ranges::min(entries, {}, &Entry::from).from;
  for (const Entry& entry : entries) gather.offsets[entry.to % lanes] = largest_offset;
  for (const Entry& entry : entries) {
    Index& offset = gather.offsets[entry.to % lanes];
    offset = std::min(offset, entry.from - gather.start);
  }
  std::vector<std::array<double, lanes>> weights;
  for (const Entry& entry : entries) {
    const Index lane = entry.to % lanes;
    const Index tap = entry.from - gather.start - gather.offsets[lane];
    gather.taps = std::max(gather.taps, tap + 1);
    weights.resize(gather.taps);
    weights[tap][lane] += entry.weight;
  }
  for (const auto& of_tap : weights) weights_.push_back(load(of_tap.data()));
}

void RowMap::apply(const double* in, double* out) const {
  const Pack* weight = weights_.data();
  for (const Gather& gather : gathers_) {
    Pack sum(0);
    for (Index tap = 0; tap < gather.taps; ++tap) {
      sum = mul_add(*weight++, load_at_offsets(in + gather.start + tap, gather.offsets), sum);
    }
    store(out, sum);
    out += lanes;
  }
}

}  // namespace courant
