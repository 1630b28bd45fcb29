// Takes the place of lowest_modes.cpp in a build without SLEPc.
#include "base/error.hpp"
#include "models/elliptic/eigen/lowest_modes.hpp"
#include "models/elliptic/eigen/slepc.hpp"

namespace courant {

bool has_slepc() { return false; }

void check_mode_search(ShiftedOperator& /*shifted*/, std::size_t /*count*/) {
  throw bad_input(lack_of_slepc);
}

Modes find_lowest_modes(ShiftedOperator& /*shifted*/, std::size_t /*count*/) {
  throw bad_input(lack_of_slepc);
}

}  // namespace courant
