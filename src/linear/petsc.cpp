#include "linear/petsc.hpp"

#include <new>

#include "base/error.hpp"
#include "linear/index_limit.hpp"
#include "linear/petsc_versions.hpp"

namespace courant {
namespace {

PetscInt local_size(const Block& block, const Layout& layout) {
  require_indexable(block.communicator(), layout.size);
  return static_cast<PetscInt>(layout.size);
}

PetscErrorCode duplicate(Vec pattern, Vec* copy);

Owned<Vec> wrap(MPI_Comm ranks, PetscInt local, PetscInt global, const double* values) {
  Owned<Vec> vec;
  petsc_check(VecCreateMPIWithArray(ranks, 1, local, global, values, vec.out()));
  petsc_check(VecSetOperation(vec, VECOP_DUPLICATE, reinterpret_cast<void (*)()>(duplicate)));
  return vec;
}

/// PETSc would clear the new memory, and so pay for work vectors that it never uses.
Owned<Vec> allocate(MPI_Comm ranks, PetscInt local, PetscInt global) {
  Buffer values(local);
  Owned<Vec> vec = wrap(ranks, local, global, values.data());
  attach(vec, std::move(values));
  return vec;
}

PetscErrorCode duplicate(Vec pattern, Vec* copy) {
  return guarded([&] {
    PetscInt local = 0;
    PetscInt global = 0;
    petsc_check(VecGetLocalSize(pattern, &local));
    petsc_check(VecGetSize(pattern, &global));
    *copy = allocate(PetscObjectComm(as_object(pattern)), local, global).release();
  });
}

PetscErrorCode create_vecs(Mat matrix, Vec* right, Vec* left) {
  return guarded([&] {
    std::array<PetscInt, 2> local{};
    std::array<PetscInt, 2> global{};
    petsc_check(MatGetLocalSize(matrix, &local[0], &local[1]));
    petsc_check(MatGetSize(matrix, &global[0], &global[1]));
    MPI_Comm ranks = PetscObjectComm(as_object(matrix));
    if (left != nullptr) *left = allocate(ranks, local[0], global[0]).release();
    if (right != nullptr) *right = allocate(ranks, local[1], global[1]).release();
  });
}

struct ShellMap {
  PetscErrorCode operator()(Vec x, Vec y) const {
    return guarded([&] {
      VecField in(x, layout, VecField::Access::read);
      VecField out(y, layout, VecField::Access::write);
      map(*in, *out);
    });
  }

  Layout layout;
  LinearMap map;
};

PetscErrorCode multiply_by_shell(Mat matrix, Vec x, Vec y) {
  return context_of<ShellMap>(matrix)(x, y);
}

double* open_array(Vec vec, VecField::Access access) {
  if (access == VecField::Access::write) {
    double* values = nullptr;
    petsc_check(VecGetArray(vec, &values));
    return values;
  }
  const double* values = nullptr;
  petsc_check(VecGetArrayRead(vec, &values));
  return const_cast<double*>(values);
}

}  // namespace

int guarded(const std::function<void()>& work) {
  try {
    work();
    return 0;
  } catch (const OutOfMemory& error) {
    hold_out_of_memory(error);
    return PETSC_ERR_MEM;
  } catch (const std::bad_alloc&) {
    hold_out_of_memory(OutOfMemory());
    return PETSC_ERR_MEM;
  } catch (const Error& error) {
    const int code = error.status() == ExitStatus::bad_input ? PETSC_ERR_USER : PETSC_ERR_LIB;
    return PetscError(PETSC_COMM_SELF, __LINE__, __func__, __FILE__, code, PETSC_ERROR_INITIAL,
                      "%s", error.what());
  }
}

void attach_pointer(PetscObject owner, std::shared_ptr<void> pointer) {
  using Kept = std::shared_ptr<void>;
  Owned<PetscContainer> container;
  petsc_check(PetscContainerCreate(PETSC_COMM_SELF, container.out()));
  petsc_check(PetscContainerSetPointer(container, new Kept(std::move(pointer))));
  petsc_check(delete_with<Kept>(container));
  petsc_check(PetscObjectCompose(owner, "courant", as_object(container)));
}

Owned<Vec> as_vec(const Block& block, const Field& vector) {
  return wrap(block.communicator().handle(), local_size(block, vector.layout()), PETSC_DECIDE,
              vector.storage());
}

void note_change(Vec vec) {
  double* values = nullptr;
  petsc_check(VecGetArray(vec, &values));
  petsc_check(VecRestoreArray(vec, &values));
}

VecField::VecField(Vec vec, const Layout& layout, Access access)
    : vec_(vec), access_(access), field_(layout, open_array(vec, access)) {}

VecField::~VecField() {
  if (access_ == Access::write) {
    VecRestoreArray(vec_, nullptr);
  } else {
    VecRestoreArrayRead(vec_, nullptr);
  }
}

Owned<Mat> make_shell(const Block& block, const Layout& rows, const Layout& columns,
                      void* context) {
  Owned<Mat> matrix;
  petsc_check(MatCreateShell(block.communicator().handle(), local_size(block, rows),
                             local_size(block, columns), PETSC_DECIDE, PETSC_DECIDE, context,
                             matrix.out()));
  set_operation(matrix, MATOP_CREATE_VECS, create_vecs);
  return matrix;
}

Owned<Mat> shell_matrix(const Block& block, const Layout& layout, LinearMap multiply) {
  Owned<Mat> matrix = make_shell(block, layout, layout, nullptr);
  petsc_check(MatShellSetContext(matrix, attach(matrix, ShellMap{layout, std::move(multiply)})));
  set_operation(matrix, MATOP_MULT, multiply_by_shell);
  return matrix;
}

void set_shell_preconditioner(PC pc, const Layout& layout, LinearMap approximate_inverse) {
  petsc_check(PCSetType(pc, PCSHELL));
  petsc_check(PCShellSetContext(pc, attach(pc, ShellMap{layout, std::move(approximate_inverse)})));
  petsc_check(PCShellSetApply(
      pc, [](PC shell, Vec x, Vec y) { return context_of<ShellMap>(shell)(x, y); }));
}

}  // namespace courant
