#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "base/splitmix.hpp"

namespace courant {

struct ExprNode;

/// The terms that a walk has met. It probes linearly, since std::unordered_set would spend most of
/// a walk on allocating.
class TermSet {
 public:
  /// Whether `term` is new.
  bool insert(const ExprNode* term) {
    if (2 * size_ >= slots_.size()) grow();
    const ExprNode*& slot = slot_of(term);
    if (slot != nullptr) return false;
    slot = term;
    ++size_;
    return true;
  }

 private:
  const ExprNode*& slot_of(const ExprNode* term) {
    const std::size_t mask = slots_.size() - 1;
    std::size_t n = splitmix(reinterpret_cast<std::uintptr_t>(term)) & mask;
    while (slots_[n] != nullptr && slots_[n] != term) n = (n + 1) & mask;
    return slots_[n];
  }

  void grow() {
    std::vector<const ExprNode*> old(slots_.empty() ? 32 : 2 * slots_.size());
    std::swap(old, slots_);
    for (const ExprNode* term : old) {
      if (term != nullptr) slot_of(term) = term;
    }
  }

  std::vector<const ExprNode*> slots_;  ///< a power of two of them
  std::size_t size_ = 0;
};

}  // namespace courant
