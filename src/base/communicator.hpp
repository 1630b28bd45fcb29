#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

namespace courant {

/// How much this rank has communicated, and the time that it took.
struct Traffic {
  double halo_seconds = 0;
  double reduce_seconds = 0;
  std::int64_t messages = 0;  ///< sent to one rank each
  std::int64_t bytes = 0;     ///< in those
  std::int64_t reductions = 0;
};

/// A group of ranks. Copies share the handle; a group made from another shares its `Traffic`.
/// Every method that communicates is collective.
class Communicator {
 public:
  /// Borrows `handle`.
  explicit Communicator(MPI_Comm handle);

  /// Takes over `handle`, which was made from this communicator.
  Communicator adopt(MPI_Comm handle) const;
  /// The ranks that pass the same `color`, in their present order.
  Communicator split(int color) const;

  MPI_Comm handle() const { return *handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool is_root() const { return rank_ == 0; }
  Traffic& traffic() const { return *traffic_; }

  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  bool any(bool value) const { return max(value ? 1 : 0) > 0; }
  /// The sum modulo 2^64, which does not depend on the order of its terms.
  std::uint64_t wrapping_sum(std::uint64_t value) const;
  /// Sums and maxima, in place and in one reduction.
  void reduce(std::span<double> sums, std::span<double> maxima) const;

  void broadcast(std::string& text, int from = 0) const;

  /// Runs `work`, which must not communicate. If it throws an Error or runs out of memory on any
  /// rank, every rank throws the Error of the lowest such rank.
  void agree(const std::function<void()>& work) const;
  /// The same, with only the root working.
  void on_root(const std::function<void()>& work) const;

 private:
  template <class Number>
  Number all_reduce(Number value, MPI_Datatype type, MPI_Op operation) const;

  std::shared_ptr<MPI_Comm> handle_;
  std::shared_ptr<Traffic> traffic_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace courant
