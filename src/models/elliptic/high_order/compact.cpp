// Compact schemes for constant K. With w_d = K_d δ_d²u / h_d², the one of fourth order is
//
//     g + Σ_d w_d + Σ_d δ_d² (g + Σ_{e≠d} w_e) / 12 = 0,
//
// which is Numerov's in 1D, and has 9 points in 2D and 19 in 3D. In 2D, where K_d / h_d² is the
// same for both axes, adding δx²δy²g/90 − (δx⁴ + δy⁴)g/240 makes the order six.
#include "models/elliptic/high_order/differences.hpp"

namespace courant {
namespace {

class Compact final : public Differences {
 public:
  Compact(NodeLines lines, const Terms& terms, const Layout& layout, bool is_sixth_order)
      : lines_(std::move(lines)),
        dimensions_(lines_.block().dimensions()),
        is_sixth_order_(is_sixth_order),
        work_(layout) {
    for (int axis = 0; axis < dimensions_; ++axis) {
      const double h = lines_.spacing(axis);
      couplings_[axis] = terms.diffusivity[axis].expr.constant().value() / (h * h);
    }
  }

  void add(Field& u, SideData data, Field& g, Field& out) override {
    for (int axis = 0; axis < dimensions_; ++axis) {
      lines_.add_second_difference(out, couplings_[axis], u, axis, data);
      work_.copy_from(g);
      for (int other = 0; other < dimensions_; ++other) {
        if (other != axis) lines_.add_second_difference(work_, couplings_[other], u, other, data);
      }
      if (is_sixth_order_) {
        lines_.add_second_difference(work_, -12.0 / 240, g, axis, SideData::none);
        lines_.add_second_difference(work_, 6.0 / 90, g, 1 - axis, SideData::none);
      }
      lines_.add_second_difference(out, 1.0 / 12, work_, axis, SideData::none);
    }
  }

 private:
  NodeLines lines_;
  int dimensions_;
  bool is_sixth_order_;
  std::array<double, 3> couplings_{};
  Field work_;
};

}  // namespace

std::unique_ptr<Differences> make_compact4(NodeLines lines, const Terms& terms,
                                           const Layout& layout) {
  return std::make_unique<Compact>(std::move(lines), terms, layout, false);
}

std::unique_ptr<Differences> make_compact6(NodeLines lines, const Terms& terms,
                                           const Layout& layout) {
  return std::make_unique<Compact>(std::move(lines), terms, layout, true);
}

}  // namespace courant
