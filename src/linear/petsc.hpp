// Ownership of PETSc's objects, and the bridge between its vectors and ours.
#pragma once

#include <petscksp.h>

#include <functional>
#include <memory>
#include <utility>

#include "base/runtime.hpp"
#include "base/workload.hpp"
#include "linear/stencil.hpp"

namespace courant {

/// Owns a Vec, Mat, KSP or the like.
template <class Handle>
class Owned {
 public:
  Owned() = default;
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  /// Out of memory, the object may be half made, and the other ranks are not there to help.
  ~Owned() {
    if (!OutOfMemory::is_pending()) PetscObjectDestroy(reinterpret_cast<PetscObject*>(&handle_));
  }

  operator Handle() const { return handle_; }
  /// For the function that creates it.
  Handle* out() { return &handle_; }
  Handle release() { return std::exchange(handle_, nullptr); }

 private:
  Handle handle_ = nullptr;
};

inline PetscObject as_object(void* handle) { return static_cast<PetscObject>(handle); }

/// Runs `work` for a callback, and turns its failure into PETSc's error code.
int guarded(const std::function<void()>& work);

void attach_pointer(PetscObject owner, std::shared_ptr<void> pointer);

/// Keeps `value` for as long as the PETSc object `owner` lives.
template <class Value>
Value* attach(void* owner, Value value) {
  const auto kept = std::make_shared<Value>(std::move(value));
  attach_pointer(as_object(owner), kept);
  return kept.get();
}

template <class Context>
Context& context_of(Mat shell) {
  Context* context = nullptr;
  MatShellGetContext(shell, &context);
  return *context;
}

template <class Context>
Context& context_of(PC shell) {
  Context* context = nullptr;
  PCShellGetContext(shell, &context);
  return *context;
}

/// A Vec over the whole storage of `vector`, which must outlive it. Since the ghosts and the
/// padding are zero, PETSc's norms and sums are right. Its duplicates take no memory until they are
/// written. PETSc remembers a Vec's norms, so a change to `vector` itself needs `note_change`.
Owned<Vec> as_vec(const Block& block, const Field& vector);
void note_change(Vec vec);

/// The values of such a Vec as a Field, while this lives.
class VecField {
 public:
  enum class Access { read, write };

  VecField(Vec vec, const Layout& layout, Access access);
  ~VecField();
  VecField(const VecField&) = delete;
  VecField& operator=(const VecField&) = delete;

  Field& operator*() { return field_; }

 private:
  Vec vec_;
  Access access_;
  Field field_;
};

/// A Mat with no operations yet, between such Vecs.
Owned<Mat> make_shell(const Block& block, const Layout& rows, const Layout& columns, void* context);

template <class Function>
void set_operation(Mat shell, MatOperation operation, Function* function) {
  petsc_check(MatShellSetOperation(shell, operation, reinterpret_cast<void (*)()>(function)));
}

/// y = f(x), on vectors.
using LinearMap = std::function<void(const Field& x, Field& y)>;

/// A matrix-free Mat on such Vecs. `block` must outlive it.
Owned<Mat> shell_matrix(const Block& block, const Layout& layout, LinearMap multiply);

/// Makes `pc` a shell that applies `approximate_inverse`.
void set_shell_preconditioner(PC pc, const Layout& layout, LinearMap approximate_inverse);

}  // namespace courant
