#include "courant/courant.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "run/present_lattice.hpp"
#include "run/run.hpp"
#include "run/simulation.hpp"
#include "run/steady_solve.hpp"

namespace courant::api {
namespace {

/// The result of `work`, with its failures as public Errors.
template <class Work>
auto with_public_errors(const Work& work) {
  try {
    return work();
  } catch (const courant::Error& error) {
    throw Error(static_cast<Status>(error.status()), error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    throw Error(Status::file_failure, error.what());
  }
}

Communicator borrow(MPI_Comm ranks) {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started == 0 || ended != 0) {
    throw bad_input("courant must be called between MPI_Init and MPI_Finalize");
  }
  if (ranks == MPI_COMM_NULL) throw bad_input("the communicator is MPI_COMM_NULL");
  return Communicator(ranks);
}

/// A data file may be missing on only some of the ranks.
courant::Case parse_together(const Case& source, const Communicator& communicator) {
  std::optional<courant::Case> setup;
  communicator.agree([&] {
    setup = parse_case(source.text, source.file.string(), {source.set, source.unset});
  });
  return std::move(setup).value();
}

}  // namespace

Case load_case(const std::filesystem::path& file, MPI_Comm ranks) {
  return with_public_errors([&] { return Case{load_source(file, {}, borrow(ranks)).bytes, file}; });
}

Status run(const Case& source, MPI_Comm ranks, const RunOptions& options) {
  return with_public_errors([&] {
    const Communicator communicator = borrow(ranks);
    const courant::RunOptions settings{.directory = options.directory,
                                       .resume = options.earlier == Earlier::resume,
                                       .force = options.earlier == Earlier::replace,
                                       .quiet = options.quiet,
                                       .wall_time = options.wall_time};
    return static_cast<Status>(
        run_case(parse_together(source, communicator), settings, communicator));
  });
}

struct Solver::State {
  State(courant::Case setup, const Communicator& communicator) {
    if (setup.problem.is_steady()) {
      calculation = std::make_unique<SteadySolve>(std::move(setup), communicator);
    } else {
      auto in_time = std::make_unique<Simulation>(std::move(setup), communicator);
      simulation = in_time.get();
      calculation = std::move(in_time);
    }
    calculation->start();
  }

  std::unique_ptr<Calculation> calculation;
  Simulation* simulation = nullptr;  ///< the same object, if the case is in time
  bool has_stepped = false;
  bool has_failed = false;
};

Solver::Solver(const Case& source, MPI_Comm ranks)
    : state_(with_public_errors([&] {
        const Communicator communicator = borrow(ranks);
        return std::make_unique<State>(parse_together(source, communicator), communicator);
      })) {}

Solver::~Solver() = default;
Solver::Solver(Solver&& other) noexcept = default;
Solver& Solver::operator=(Solver&& other) noexcept = default;

void Solver::step() {
  if (state_->has_failed) throw Error(Status::bad_input, "cannot step: an earlier step failed");
  if (finished()) throw Error(Status::bad_input, "cannot step: the case is finished");
  state_->has_failed = true;  // unless the step returns
  with_public_errors([&] {
    if (state_->simulation != nullptr) {
      state_->simulation->step();
    } else {
      state_->calculation->run_to_end();
    }
  });
  state_->has_failed = false;
  state_->has_stepped = true;
}

void Solver::finish() {
  while (!finished()) step();
}

bool Solver::finished() const {
  if (state_->has_failed) return false;
  return state_->simulation != nullptr ? state_->simulation->finished() : state_->has_stepped;
}

double Solver::time() const { return state_->calculation->time(); }

std::int64_t Solver::steps() const { return state_->calculation->steps(); }

const std::vector<std::string>& Solver::field_names() const {
  return state_->calculation->setup().problem.fields;
}

Part Solver::part() const {
  const Block& block = state_->calculation->block();
  return {block.dimensions(), block.grid().points(), block.offset(), block.count()};
}

std::vector<double> Solver::field(const std::string& name) const {
  const Names& names = field_names();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw Error(Status::bad_input, "unknown field " + in_quotes(name) + suggestion(name, names));
  }
  if (state_->simulation == nullptr && !finished()) {
    throw Error(Status::bad_input, "a steady case has no fields until it is solved");
  }
  const Box box = state_->calculation->block().box();
  std::vector<double> values(box.size());
  with_public_errors(
      [&] { state_->calculation->model().read(found - names.begin(), box, values.data()); });
  return values;
}

std::vector<Position> Solver::positions() const {
  return with_public_errors([&] {
    const Calculation& calculation = *state_->calculation;
    const Problem& problem = calculation.setup().problem;
    const Block& block = calculation.block();
    const Lattice lattice = present_lattice(problem, calculation.model(), block, block.box());
    const auto& along = lattice.positions;
    std::vector<Position> points;
    points.reserve(block.box().size());
    for_each_point(block.box(), [&](const Index3& point) {
      points.push_back({along[0][point[0]], along[1][point[1]], along[2][point[2]]});
    });
    if (block.grid().is_mapped()) block.grid().mapping(points);
    return points;
  });
}

std::vector<std::string> Solver::take_warnings() { return state_->calculation->take_warnings(); }

}  // namespace courant::api
