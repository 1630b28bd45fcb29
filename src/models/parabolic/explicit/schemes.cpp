#include "models/parabolic/explicit/schemes.hpp"

#include "models/parabolic/explicit/start.hpp"

namespace courant {

std::vector<TimeSchemeRow> explicit_schemes() {
  const std::vector<int> all{1, 2, 3};
  const std::string convective = "any step, but CFL 1 with convection";
  return {
      {{"explicit", {}, 1, "dt <= h^2/(2dK)", all, "Courant, Friedrichs and Lewy (1928)"},
       read_forward_euler},
      {{"maccormack", {}, 2, "dt <= 1/(|a|/h + 2dK/h^2)", all, "MacCormack (1969)"},
       read_maccormack},
      {{"du-fort-frankel", {start_option()}, 2, convective, all, "Du Fort and Frankel (1953)"},
       read_du_fort_frankel},
      {{"hopscotch", {}, 2, convective, all, "Gourlay (1970)"}, read_hopscotch},
      {{"saulyev", {}, 2, convective, all, "Saul'yev (1957)"}, read_saulyev},
      {{"richardson", {start_option()}, 2, "never stable", all, "Richardson (1910)"},
       read_richardson},
  };
}

}  // namespace courant
