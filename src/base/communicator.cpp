#include "base/communicator.hpp"

#include <algorithm>
#include <new>
#include <vector>

#include "base/error.hpp"
#include "base/out_of_memory.hpp"
#include "base/timer.hpp"

namespace courant {
namespace {

/// One number of a mixed reduction. Each carries its own operation, since MPI may cut a message
/// anywhere between elements.
struct Term {
  double value;
  double is_sum;
};

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature.
void combine_terms(void* in, void* in_out, int* count, MPI_Datatype* /*type*/) {
  const auto* theirs = static_cast<const Term*>(in);
  auto* ours = static_cast<Term*>(in_out);
  for (int i = 0; i < *count; ++i) {
    const double a = theirs[i].value;
    const double b = ours[i].value;
    ours[i].value = ours[i].is_sum != 0 ? a + b : std::max(a, b);
  }
}

void free_communicator(MPI_Comm* handle) {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized == 0) MPI_Comm_free(handle);
  delete handle;
}

}  // namespace

Communicator::Communicator(MPI_Comm handle)
    : handle_(std::make_shared<MPI_Comm>(handle)), traffic_(std::make_shared<Traffic>()) {
  MPI_Comm_rank(handle, &rank_);
  MPI_Comm_size(handle, &size_);
}

Communicator Communicator::adopt(MPI_Comm handle) const {
  Communicator made(handle);
  made.handle_ = {new MPI_Comm(handle), free_communicator};
  made.traffic_ = traffic_;
  return made;
}

Communicator Communicator::split(int color) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(handle(), color, rank_, &part);
  return adopt(part);
}

template <class Number>
Number Communicator::all_reduce(Number value, MPI_Datatype type, MPI_Op operation) const {
  if (size_ == 1) return value;
  const ScopedTimer timer(traffic_->reduce_seconds);
  ++traffic_->reductions;
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, type, operation, handle());
  return value;
}

double Communicator::sum(double value) const { return all_reduce(value, MPI_DOUBLE, MPI_SUM); }

double Communicator::max(double value) const { return all_reduce(value, MPI_DOUBLE, MPI_MAX); }

std::uint64_t Communicator::wrapping_sum(std::uint64_t value) const {
  // In halves, which cannot overflow: Open MPI's vectorised sums may saturate instead of wrapping.
  const std::uint64_t low = all_reduce(value & 0xffffffffU, MPI_UINT64_T, MPI_SUM);
  return (all_reduce(value >> 32, MPI_UINT64_T, MPI_SUM) << 32) + low;
}

void Communicator::reduce(std::span<double> sums, std::span<double> maxima) const {
  if (size_ == 1) return;
  const ScopedTimer timer(traffic_->reduce_seconds);
  ++traffic_->reductions;
  std::vector<Term> terms;
  terms.reserve(sums.size() + maxima.size());
  for (const double value : sums) terms.push_back({value, 1});
  for (const double value : maxima) terms.push_back({value, 0});

  MPI_Op operation = MPI_OP_NULL;
  MPI_Op_create(combine_terms, 1, &operation);
  static_assert(sizeof(Term) == 2 * sizeof(double));  // which is the size of a complex number
  MPI_Allreduce(MPI_IN_PLACE, terms.data(), static_cast<int>(terms.size()), MPI_C_DOUBLE_COMPLEX,
                operation, handle());
  MPI_Op_free(&operation);

  auto term = terms.begin();
  for (double& value : sums) value = (term++)->value;
  for (double& value : maxima) value = (term++)->value;
}

void Communicator::broadcast(std::string& text, int from) const {
  std::uint64_t length = text.size();
  MPI_Bcast(&length, 1, MPI_UINT64_T, from, handle());
  text.resize(length);
  MPI_Bcast(text.data(), static_cast<int>(length), MPI_CHAR, from, handle());
}

void Communicator::agree(const std::function<void()>& work) const {
  auto status = ExitStatus::finished;
  std::string message;
  try {
    work();
  } catch (const Error& error) {
    status = error.status();
    message = error.what();
  } catch (const std::bad_alloc& failure) {
    status = ExitStatus::bad_input;
    message = memory_message(failure);
  }
  const int first = all_reduce(status == ExitStatus::finished ? size_ : rank_, MPI_INT, MPI_MIN);
  if (first == size_) return;
  auto code = static_cast<int>(status);
  MPI_Bcast(&code, 1, MPI_INT, first, handle());
  broadcast(message, first);
  throw Error(static_cast<ExitStatus>(code), message);
}

void Communicator::on_root(const std::function<void()>& work) const {
  agree([&] {
    if (is_root()) work();
  });
}

}  // namespace courant
