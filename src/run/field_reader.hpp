#pragma once

#include <functional>

#include "grid/box.hpp"

namespace courant {

/// A view of the fields of a `Model`, or of anything else that has its `read`.
class FieldReader {
 public:
  template <class Source>
  FieldReader(const Source& source)  // NOLINT(google-explicit-constructor): it is a view
      : read_([&source](std::size_t field, const Box& box, double* out) {
          source.read(field, box, out);
        }) {}

  void read(std::size_t field, const Box& box, double* out) const { read_(field, box, out); }

 private:
  std::function<void(std::size_t, const Box&, double*)> read_;
};

}  // namespace courant
