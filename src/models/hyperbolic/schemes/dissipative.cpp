// Schemes whose dissipation stays positive where a wave's speed passes through zero, after the
// principles of Li (1997). The formulas are our own.
#include "models/hyperbolic/gas/dissipative.hpp"

#include "models/common/options.hpp"
#include "models/hyperbolic/curved/face_frames.hpp"
#include "models/hyperbolic/gas/gas_law.hpp"
#include "models/hyperbolic/schemes/damped_flux.hpp"
#include "models/hyperbolic/schemes/families.hpp"
#include "models/hyperbolic/schemes/split.hpp"

namespace courant {
namespace {

template <int D>
[[gnu::flatten]] void sweep_dissipative_gas(const IdealGas<D> gas, const DissipativeForm& form,
                                            const Pencil& pencil, Span faces) {
  const Span wide = pencil.widened(faces, form.reach - 1);
  Rows left = pencil.primitive;
  Rows right = left.shifted(pencil.stride);
  if (pencil.frames != nullptr) {
    turn_to_faces(pencil, left, right, wide);
    left = pencil.frames->left;
    right = pencil.frames->right;
  }
  const auto state = Primitive<D>::load_from;
  for_each_pack(wide, [&](Index n) {
    pencil.prefetch(n);
    FaceWaves<D>::between(gas, state(left, n), state(right, n)).store_to(pencil, n);
  });
  const Rows flux = pencil.flux;
  form.limit(pencil, flux, faces);
  for_each_pack(faces, [&](Index n) {
    const Mask lies_in_shock = D > 1 ? load(pencil.marks[0] + n) > Pack(0) : Mask(false);
    flux_dissipative(gas, state(left, n), state(right, n), FaceWaves<D>::load_from(pencil, n),
                     PerWave<D>::load_from(flux, n), face_ratio(pencil, n), lies_in_shock)
        .store_to(flux, n);
  });
}

FaceFluxes dissipative_gas(const Law& law, const DissipativeForm& form) {
  return [gamma = gamma_of(law), form](const Pencil& pencil, Span faces) {
    if (pencil.components == 3) sweep_dissipative_gas(IdealGas<1>(gamma), form, pencil, faces);
    if (pencil.components == 4) sweep_dissipative_gas(IdealGas<2>(gamma), form, pencil, faces);
    if (pencil.components == 5) sweep_dissipative_gas(IdealGas<3>(gamma), form, pencil, faces);
  };
}

FaceFluxes dissipative_scalar(const Law& law, const DissipativeForm& form) {
  return [&law, form](const Pencil& pencil, Span faces) {
    law.split_jumps(pencil, pencil.widened(faces, form.reach - 1));
    const SpeedBounds bounds = bound_speeds(law, pencil, faces);
    form.limit(pencil, pencil.flux, faces);
    double* damped = pencil.flux[0];
    for_each_pack(faces, [&](Index n) {
      const Pack speed = load(pencil.speeds[0] + n);
      store(damped + n, bounds.chord(0, n)(speed) * load(pencil.strengths[0] + n) -
                            excess_damping(speed, face_ratio(pencil, n)) * load(damped + n));
    });
    damp_flux_over_step(law, pencil, faces);
  };
}

SchemeRow dissipative_row(const std::string& name, const std::vector<DissipativeForm>& forms) {
  SchemeInfo::Option option{"form", {}};
  for (const DissipativeForm& form : forms) option.values.emplace_back(form.name);
  const auto read = [forms, option](const Entry& table, const Law& law) {
    const DissipativeForm& form = forms[read_option(table, option.name, option.values)];
    const bool is_gas = law.kind() == LawKind::gas;
    Scheme scheme =
        split_scheme(table, (is_gas ? dissipative_gas : dissipative_scalar)(law, form), form.reach);
    scheme.repairs = true;
    scheme.senses_shocks = is_gas && law.components() > 3;
    return scheme;
  };
  SchemeRow row{split_scheme_info(name, "our own, after Li (1997)", {option}),
                read,
                {LawKind::gas, LawKind::scalar}};
  row.takes_curved_grids = true;
  row.tvd = {0.5, false, {"form", {"upwind", "symmetric"}}};
  return row;
}

}  // namespace

std::vector<SchemeRow> dissipative_schemes() {
  return {dissipative_row("dissipative-hybrid", hybrid_forms()),
          dissipative_row("dissipative-corrected", corrected_forms())};
}

}  // namespace courant
