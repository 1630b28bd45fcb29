#include "run/calculation.hpp"

#include <utility>

#include "run/clock.hpp"
#include "run/planning/memory.hpp"
#include "run/planning/plan.hpp"

namespace courant {
namespace {

Block make_block(const Case& setup, const Communicator& communicator) {
  const RunPlan plan = plan_run(setup, communicator.size());
  require_memory(setup, plan, communicator);
  return {setup.problem.grid, plan.ranks, communicator};
}

}  // namespace

Calculation::Calculation(Case setup, const Communicator& communicator)
    : setup_(std::move(setup)), block_(make_block(setup_, communicator)) {
  if (setup_.output.probes.empty()) return;
  probes_ = make_probes(setup_.output.probes, setup_.problem, block_);
}

void Calculation::combine(Survey own, Reduction reduction, ExitStatus on_fault) {
  bool has_fault = !own.fault.empty() || !own.breakdown.empty();
  for (double& total : own.totals) reduction.sum(total);
  for (double& minimum : own.minima) reduction.min(minimum);
  for (double& maximum : own.maxima) reduction.max(maximum);
  reduction.sum(own.repairs);
  reduction.min(own.step_limit);
  reduction.any(has_fault);
  if (probes_) probes_->offer(model(), reduction);
  reduction.run(block_.communicator());

  if (has_fault) {
    const std::string when =
        setup_.problem.is_steady() ? "" : describe_moment(steps(), time()) + ": ";
    for (const std::string& problem : {own.fault, own.breakdown}) {
      block_.communicator().agree([&] {
        if (!problem.empty()) throw Error(on_fault, when + problem);
      });
    }
  }
  survey_ = std::move(own);
}

}  // namespace courant
