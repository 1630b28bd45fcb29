#include "run/data_gaps.hpp"

#include <fmt/format.h>

#include "input/data/sampled_data.hpp"

namespace courant {

Error with_data_gaps(const Error& error, const Case& setup, const Communicator& communicator) {
  std::string text = error.what();
  for (const UsedData& data : setup.data) {
    if (text.find(data.source()) != std::string::npos) continue;
    const std::optional<DataFunction::Point>& gap = data.samples->latest_gap();
    const auto witness =
        static_cast<int>(communicator.min(gap ? communicator.rank() : communicator.size()));
    if (witness == communicator.size()) continue;
    std::string place = gap ? data.samples->explain_gap(*gap) : "";
    communicator.broadcast(place, witness);
    text += fmt::format("\n  The cause may be in data.{}: {}.", data.name, place);
  }
  return {error.status(), text};
}

}  // namespace courant
