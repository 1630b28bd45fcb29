#include "study/convergence/gather.hpp"

#include <algorithm>
#include <deque>

#include "grid/overlap.hpp"
#include "run/field_rows.hpp"

namespace courant {
namespace {

/// In global indices.
struct Share {
  Box owned;
  Box wanted;
};

std::vector<Share> shares_of_all(const Share& own, const Communicator& communicator) {
  std::vector<Share> shares(communicator.size());
  MPI_Allgather(&own, sizeof(Share), MPI_BYTE, shares.data(), sizeof(Share), MPI_BYTE,
                communicator.handle());
  return shares;
}

Box local_box(Box global, const Block& block) {
  for (int axis = 0; axis < 3; ++axis) {
    global.begin[axis] -= block.offset()[axis];
    global.end[axis] -= block.offset()[axis];
  }
  return global;
}

void copy_own(const FieldReader& solution, std::size_t field, const Block& block, const Box& part,
              Patch& to) {
  if (part.is_empty()) return;
  const Box local = local_box(part, block);
  for_each_field_row(solution, field, local, [&](Index j, Index k, const double* row) {
    std::copy_n(row, local.count(0), &to[block.global({local.begin[0], j, k})]);
  });
}

}  // namespace

Patch gather(const FieldReader& solution, std::size_t field, const Block& block,
             const Box& wanted) {
  const Communicator& ranks = block.communicator();
  const Box owned{block.offset(), block.global(block.count())};
  const std::vector<Share> shares = shares_of_all({owned, wanted}, ranks);

  std::deque<Patch> incoming;
  std::deque<Patch> outgoing;
  std::vector<MPI_Request> requests;
  for (int other = 0; other < ranks.size(); ++other) {
    if (other == ranks.rank()) continue;
    if (const Box part = overlap(wanted, shares[other].owned); !part.is_empty()) {
      MPI_Irecv(incoming.emplace_back(part).data(), static_cast<int>(part.size()), MPI_DOUBLE,
                other, 0, ranks.handle(), &requests.emplace_back());
    }
    if (const Box part = overlap(owned, shares[other].wanted); !part.is_empty()) {
      double* values = outgoing.emplace_back(part).data();
      solution.read(field, local_box(part, block), values);
      MPI_Isend(values, static_cast<int>(part.size()), MPI_DOUBLE, other, 0, ranks.handle(),
                &requests.emplace_back());
    }
  }

  Patch gathered(wanted);
  copy_own(solution, field, block, overlap(wanted, owned), gathered);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  for (const Patch& part : incoming) {
    for_each_point(part.box(), [&](const Index3& point) { gathered[point] = part[point]; });
  }
  return gathered;
}

}  // namespace courant
