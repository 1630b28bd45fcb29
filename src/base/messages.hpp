#pragma once

#include <cstddef>

#include "base/communicator.hpp"

namespace courant {

/// Enters in the `Traffic` of `ranks` a message of `bytes` that this rank sends.
inline void count_message(const Communicator& ranks, std::size_t bytes) {
  ++ranks.traffic().messages;
  ranks.traffic().bytes += static_cast<std::int64_t>(bytes);
}

}  // namespace courant
