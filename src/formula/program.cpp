#include "formula/program.hpp"

#include <algorithm>
#include <bit>

#include "base/buffer.hpp"
#include "formula/interpolant.hpp"
#include "formula/plan.hpp"

namespace courant {
namespace {

/// A uniform value fills a cache line, so that kernels can load it as a pack.
void spread(double* uniform, double value) { std::fill_n(uniform, line_doubles, value); }

}  // namespace

/// A plan bound to memory: a line for each uniform term, and the registers for rows.
class Program::Machine {
 public:
  Machine(const Plan& plan, std::size_t inputs, Index capacity)
      : row_length_(round_up(capacity, line_doubles)),
        uniforms_(std::ssize(plan.terms) * line_doubles),
        rows_(plan.rows * row_length_),
        readers_(inputs) {
    for (std::size_t number = 0; number < plan.terms.size(); ++number) {
      spread(uniform(number), plan.terms[number].value);
      if (plan.terms[number].operation != nullptr) add_instruction(plan, number);
    }
    for (const std::size_t output : plan.outputs) outputs_.push_back(storage(plan, output));
  }

  void set(std::size_t input, double value) {
    double* const held = uniform(input);
    if (std::bit_cast<std::uint64_t>(*held) == std::bit_cast<std::uint64_t>(value)) return;
    spread(held, value);
    changes_ |= cause_of_input(input);
  }

  void set_row(std::size_t input, const double* values) {
    for (const auto& [instruction, operand] : readers_[input]) {
      instructions_[instruction].operands[operand] = {values, whole_row};
    }
    changes_ |= cause_of_input(input);
  }

  void run(Index count) {
    const Causes changes = changes_ | (count > last_count_ ? longer_row : 0);
    for (const Instruction& step : instructions_) {
      if ((step.causes & changes) == 0) continue;
      const Index points = step.is_row ? count : 1;
      if (step.kernel != nullptr) {
        step.kernel(step.operands, step.result, points);
      } else {
        step.interpolant->fill(step.operands, step.result, points);
      }
      if (!step.is_row) spread(step.result, *step.result);
    }
    changes_ = 0;
    last_count_ = count;
  }

  const double* output(std::size_t which) const { return outputs_[which]; }

 private:
  static constexpr Index whole_row = ~Index{0};

  struct Instruction {
    Causes causes;
    decltype(Operation::kernel) kernel;
    double* result;
    bool is_row;
    Operands operands{};
    std::shared_ptr<const Interpolant> interpolant{};
  };

  struct Reader {
    std::size_t instruction;
    std::size_t operand;
  };

  double* uniform(std::size_t term) { return uniforms_.data() + term * line_doubles; }

  double* storage(const Plan& plan, std::size_t number) {
    const Plan::Term& term = plan.terms[number];
    return term.is_row ? rows_.data() + term.row * row_length_ : uniform(number);
  }

  void add_instruction(const Plan& plan, std::size_t number) {
    const Plan::Term& term = plan.terms[number];
    Instruction step{term.causes, term.operation->kernel, storage(plan, number), term.is_row};
    if (step.kernel == nullptr) step.interpolant = term.operation->interpolant->shared_from_this();
    for (std::size_t n = 0; n < term.arguments.size(); ++n) {
      const std::size_t argument = term.arguments[n];
      const bool is_row = plan.terms[argument].is_row;
      if (is_row && argument < readers_.size()) {
        readers_[argument].push_back({instructions_.size(), n});
        step.operands[n] = {uniform(argument), 0};  // zero until the row is set
      } else {
        step.operands[n] = {storage(plan, argument), is_row ? whole_row : 0};
      }
    }
    instructions_.push_back(step);
  }

  Index row_length_;
  Buffer uniforms_;
  Buffer rows_;
  std::vector<std::vector<Reader>> readers_;  ///< of each row input
  std::vector<Instruction> instructions_;
  std::vector<const double*> outputs_;
  Causes changes_ = ~Causes{0};
  Index last_count_ = 0;
};

Program::Program(const std::vector<Expr>& outputs, const std::vector<Input>& inputs, Index capacity)
    : machine_(std::make_unique<Machine>(Plan(outputs, inputs), inputs.size(), capacity)) {}

Program::Program(Program&&) noexcept = default;
Program& Program::operator=(Program&&) noexcept = default;
Program::~Program() = default;

void Program::set(std::size_t input, double value) { machine_->set(input, value); }
void Program::set_row(std::size_t input, const double* values) { machine_->set_row(input, values); }
void Program::run(Index count) { machine_->run(count); }
const double* Program::output(std::size_t which) const { return machine_->output(which); }

}  // namespace courant
