#pragma once

#include "run/simulation.hpp"

namespace courant::test {

/// Gives `fresh` what a checkpoint of `running` would hold, and no more.
inline void restore_from(Simulation& running, Simulation& fresh) {
  const std::vector<StateField> fields = running.model().state();
  for (std::size_t n = 0; n < fields.size(); ++n) {
    Field& copy = *fresh.model().state()[n].field;
    for_each_point(running.block().box(),
                   [&](const Index3& at) { copy[at] = (*fields[n].field)[at]; });
  }
  const std::vector<StateNumber> numbers = running.model().numbers();
  for (std::size_t n = 0; n < numbers.size(); ++n) {
    *fresh.model().numbers()[n].value = *numbers[n].value;
  }
  fresh.restore(running.clock().state(), running.tally());
}

}  // namespace courant::test
