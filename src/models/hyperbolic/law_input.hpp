#pragma once

#include <string>
#include <vector>

#include "input/sides.hpp"
#include "models/common/field_formulas.hpp"
#include "models/hyperbolic/settings.hpp"

namespace courant {

/// What the readers of all hyperbolic equations do alike with `[initial]` and `[exact]`.
class LawInput {
 public:
  /// A field that is not `needed` is 0 where it is left out.
  LawInput(const Entry& root, const LawFormulas& law, std::vector<bool> needed, FieldFormulas exact,
           FieldFormulas initial);

  const FieldFormulas& exact() const { return exact_; }
  /// `[initial]`, and `[exact]` for what that leaves out.
  std::vector<Formula> initial() const;

  /// A formula for every field, from those `given` in `table`. `user` is for the message.
  std::vector<Formula> completed(const FieldFormulas& given, const Entry& table,
                                 const std::string& user) const;
  std::vector<Formula> whole_exact(const std::string& user) const;

  /// `source` with what `equation.manufactured` adds to it; none if all of that is zero.
  std::vector<Formula> whole_source(std::vector<Formula> source, const Grid& grid) const;

  GhostRule exact_side(const SidePart& part) const;

 private:
  Entry root_;
  const LawFormulas& law_;
  std::vector<bool> needed_;
  FieldFormulas exact_;
  FieldFormulas initial_;
};

/// Adds `term` to `sum`, which keeps the origin of its first term.
void add_term(Formula& sum, const Formula& term);

}  // namespace courant
