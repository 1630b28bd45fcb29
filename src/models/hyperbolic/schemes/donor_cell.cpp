// The donor-cell scheme for the gas, with von Neumann and Richtmyer's viscosity.
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/schemes/faces.hpp"
#include "models/hyperbolic/schemes/families.hpp"
#include "models/hyperbolic/schemes/split.hpp"

namespace courant {
namespace {

/// The mean velocity carries mass, momentum and their kinetic energy from the cell upwind. The
/// pressure, internal energy and work are centred. Taken at the old time, they would let sound and
/// shear grow at any step, so their velocity is a step later, and the rest half a step.
void donor_cell_fluxes(const Pencil& pencil, Span faces, double viscosity, double gamma) {
  const int last = pencil.components - 1;
  const Rows q = pencil.state;
  const Rows w = pencil.primitive;
  double* kinetic = pencil.spare[0][0];
  double* enthalpy = pencil.spare[0][1];
  for_each_pack(pencil.beside(faces), [&](Index n) {
    Pack twice(0);
    for (int c = last - 1; c > 0; --c) twice += load(q[c] + n) * load(w[c] + n);
    store(kinetic + n, 0.5 * twice);
    store(enthalpy + n, load(q[last] + n) - 0.5 * twice + load(w[last] + n));
  });
  for_each_pack(faces, [&](Index n) {
    const Pack u = face_mean(pencil, w[1], n);
    const auto donated = [&](const double* row) {
      return u * select(u > Pack(0), load(row + n), load(row + n + pencil.stride));
    };
    const Pack ratio = face_ratio(pencil, n);
    const Pack rho = face_mean(pencil, q[0], n);
    const Pack compression = viscosity * min(face_jump(pencil, w[1], n), Pack(0));
    const Pack stress = rho * compression * compression;
    const Pack later_u = u - ratio * face_jump(pencil, w[last], n) / rho;
    const Pack later_p =
        face_mean(pencil, w[last], n) * (1 - 0.5 * ratio * gamma * face_jump(pencil, w[1], n));
    const Pack later_enthalpy =
        face_mean(pencil, enthalpy, n) - 0.5 * ratio * u * face_jump(pencil, enthalpy, n);
    for (int c = 0; c < last; ++c) store(pencil.flux[c] + n, donated(q[c]));
    store(pencil.flux[1] + n, load(pencil.flux[1] + n) + later_p + stress);
    store(pencil.flux[last] + n, donated(kinetic) + later_u * later_enthalpy + u * stress);
  });
}

Scheme donor_cell(const SchemeTable& table, const Law& law) {
  const Entry entry = table.get("viscosity", 1);
  const double viscosity = table.scope.number(entry);
  if (viscosity < 0) throw entry.must_be("0 or more");
  const auto fluxes = [viscosity, gamma = gamma_of(law)](const Pencil& pencil, Span faces) {
    donor_cell_fluxes(pencil, faces, viscosity, gamma);
  };
  Scheme scheme = split_scheme(table, fluxes);
  // About half the least linear limit of any Mach number, to leave room for the viscosity.
  scheme.courant_limit = 0.25;
  return scheme;
}

}  // namespace

std::vector<SchemeRow> donor_cell_schemes() {
  SchemeRow row{{.name = "donor-cell",
                 .options = {{"viscosity", {}}, split_only_option()},
                 .stability = "Courant number 1/4 along each axis",
                 .reference = "Gentry, Martin and Daly (1966)"},
                donor_cell,
                {LawKind::gas}};
  row.needs_sound_speed = false;
  return {row};
}

}  // namespace courant
