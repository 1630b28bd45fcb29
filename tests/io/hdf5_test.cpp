#include <sys/resource.h>

#include <csignal>

#include "io/checkpoint.hpp"
#include "io/shared_file.hpp"
#include "scratch.hpp"
#include "support/ranks.hpp"

namespace courant::test {
namespace {

using testing::ElementsAre;

/// Cells of width 1 from the origin.
Grid make_grid(const std::vector<Index>& cells) {
  Grid grid{{}, static_cast<int>(cells.size())};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    grid.axes[axis] = Axis(std::string(1, "xyz"[axis]), cells[axis], Centering::cell, 0,
                           static_cast<double>(cells[axis]));
  }
  return grid;
}

Block make_block(const std::vector<Index>& cells, const RankGrid& ranks = {1, 1, 1}) {
  const bool is_alone = ranks == RankGrid{1, 1, 1};
  return {make_grid(cells), ranks, Communicator(is_alone ? MPI_COMM_SELF : MPI_COMM_WORLD)};
}

/// The place of a point in the file.
double serial_number(const Block& block, const Index3& local) {
  const Index3 point = block.global(local);
  const Index3 points = block.grid().points();
  return static_cast<double>(point[0] + points[0] * (point[1] + points[1] * point[2]));
}

FieldSource numbering(const Block& block, const std::string& name) {
  return {name, [&block](const Box& box, double* out) {
            for_each_point(box, [&](const Index3& point) { *out++ = serial_number(block, point); });
          }};
}

/// Whether a whole dataset reads `first`, `first + 1`, ...
bool counts_up(const Hdf5File& file, const std::string& name, double first) {
  std::vector<double> values;
  for (const Box& slab : cut_into_slabs({{0, 0, 0}, file.shape(name).points})) {
    values.resize(slab.size());
    file.read_box(name, slab, values.data());
    for (const double value : values) {
      if (value != first++) return false;
    }
  }
  return true;
}

void expect_snapshot_in_order(const Block& block) {
  const Scratch scratch;
  write_snapshot(scratch / "s.h5", block, {7, 0.25}, "title = \"π\"",
                 {numbering(block, "u"), numbering(block, "exact/u"), numbering(block, "p")});
  const Hdf5File file = Hdf5File::open_to_read(scratch / "s.h5");
  EXPECT_EQ(file.shape("u").points, block.grid().points());
  EXPECT_TRUE(counts_up(file, "u", 0));
  EXPECT_TRUE(counts_up(file, "exact/u", 0));
  for (int axis = 0; axis < block.dimensions(); ++axis) {
    const Axis& line = block.grid().axes[axis];
    EXPECT_EQ(file.shape("corners/" + line.name()).size(), line.cells() + 1);
    EXPECT_TRUE(counts_up(file, line.name(), 0.5));
    EXPECT_TRUE(counts_up(file, "corners/" + line.name(), 0));
  }
  const SnapshotInfo info = read_snapshot_info(scratch / "s.h5");
  EXPECT_EQ(info.file, "s.h5");
  EXPECT_EQ(info.moment.step, 7);
  EXPECT_EQ(info.moment.time, 0.25);
  EXPECT_THAT(info.fields, ElementsAre("u", "p"));
}

TEST(Snapshot, HoldsEveryValueInItsPlace) {
  expect_snapshot_in_order(make_block({8, 4, 2}));
  expect_snapshot_in_order(make_block({1 << 20, 2}));  // Each row takes several slabs.
}

TEST(SnapshotOnRanks, HoldsEveryValueInItsPlace) {
  expect_snapshot_in_order(make_block({8, 4, 4}, {3, 1, 1}));
  expect_snapshot_in_order(make_block({8, 4, 4}, {1, 1, 3}));
  expect_snapshot_in_order(make_block({1 << 19, 4}, {1, 3, 1}));  // The ranks' slabs differ.
  expect_snapshot_in_order(make_block({16}, {3, 1, 1}));
}

TEST(SnapshotOnRanks, AFailureOnTheLastRankReachesAllAndKeepsTheOldFile) {
  const Scratch scratch;
  const Block block = make_block({8}, {3, 1, 1});
  write_snapshot(scratch / "s.h5", block, {1, 1}, "", {numbering(block, "u")});
  const FieldSource broken{"u", [&](const Box& /*box*/, double* /*out*/) {
                             if (block.communicator().rank() == 2) throw file_failure("lost");
                           }};
  EXPECT_THAT(
      [&] {
        write_snapshot(scratch / "s.h5", block, {2, 2}, "", {broken});
      },
      fails_with("lost"));
  EXPECT_THAT([&] { write_snapshot(scratch / "no/s.h5", block, {}, "", {}); },
              fails_with("No such file"));
  EXPECT_EQ(read_snapshot_info(scratch / "s.h5").moment.step, 1);
  EXPECT_THAT(list_folder(scratch / "."), ElementsAre("s.h5"));
}

TEST(Snapshot, ReplacesAFileThatAViewerHolds) {
  const Scratch scratch;
  const Block block = make_block({8});
  write_snapshot(scratch / "s.h5", block, {1, 1}, "", {numbering(block, "u")});
  const Hdf5File viewer = Hdf5File::open_to_read(scratch / "s.h5");
  write_snapshot(scratch / "s.h5", block, {2, 2}, "", {numbering(block, "v")});
  EXPECT_TRUE(counts_up(viewer, "u", 0));
  EXPECT_EQ(read_snapshot_info(scratch / "s.h5").moment.step, 2);
}

TEST(Snapshot, LackOfSpaceIsACleanFailure) {
  const Scratch scratch;
  const Block block = make_block({256, 256});
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small{100000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  EXPECT_THAT([&] { write_snapshot(scratch / "s.h5", block, {}, "", {numbering(block, "u")}); },
              fails_with("File too large"));
  setrlimit(RLIMIT_FSIZE, &usual);
  EXPECT_NE(std::signal(SIGXFSZ, handler), SIG_ERR);
  EXPECT_TRUE(is_empty(scratch / "."));
}

/// One field goes into a checkpoint, and comes back.
void expect_checkpoint_in_order(const Path& path, const Block& block) {
  const Layout layout(block.count(), block.dimensions(), 1);
  Field field(layout);
  for_each_point(block.box(), [&](const Index3& at) { field[at] = serial_number(block, at); });
  write_checkpoint(path, {}, block, {}, {{"u", &field}});
  for_each_point(block.box(), [&](const Index3& at) { field[at] = -1; });
  read_checkpoint(path, block, {{"u", &field}});
  Index wrong = 0;
  for_each_point(block.box(),
                 [&](const Index3& at) { wrong += field[at] == serial_number(block, at) ? 0 : 1; });
  EXPECT_EQ(wrong, 0);
}

TEST(SnapshotOnRanks, MoreThanTwoGibibytesFromOneRank) {
  const char* wanted = std::getenv("COURANT_LARGE_TESTS");  // NOLINT(concurrency-mt-unsafe)
  if (wanted == nullptr || std::string(wanted) != "1") GTEST_SKIP() << "set COURANT_LARGE_TESTS=1";
  const Scratch scratch;
  on_ranks(2, [&](const Communicator& pair) {
    const Block block(make_grid({1024, 1024, 520}), {1, 1, 2}, pair);
    write_snapshot(scratch / "s.h5", block, {}, "", {numbering(block, "u")});
    pair.on_root([&] {
      EXPECT_TRUE(counts_up(Hdf5File::open_to_read(scratch / "s.h5"), "u", 0));
      discard_file(scratch / "s.h5");
    });
    expect_checkpoint_in_order(scratch / "c.h5", block);
  });
}

/// Two fields on a block, to save and restore.
class State {
 public:
  explicit State(Block block) : block_(std::move(block)) {
    for (int n = 0; n < 10; ++n) header_.numbers["number " + std::to_string(n)] = 0.1 * n;
  }

  void save(const Path& path, const Path& previous = {}, Index step = 3) {
    for_each_point(block_.box(), [&](const Index3& point) {
      a_[point] = serial_number(block_, point) / 3;
      b_[point] = -a_[point];
    });
    header_.moment.step = step;
    write_checkpoint(path, previous, block_, header_, {{"a", &a_}, {"b", &b_}});
  }

  /// Whether reading `path` gives exactly what `save` stores.
  bool restores(const Path& path) {
    for_each_point(block_.box(), [&](const Index3& point) { a_[point] = b_[point] = 1e9; });
    const CheckpointHeader read = read_checkpoint(path, block_, {{"a", &a_}, {"b", &b_}});
    bool same = read.moment.step == 3 && read.moment.time == header_.moment.time &&
                read.case_text == header_.case_text && read.numbers == header_.numbers;
    for_each_point(block_.box(), [&](const Index3& point) {
      same = same && a_[point] == serial_number(block_, point) / 3 && b_[point] == -a_[point];
    });
    return same;
  }

  /// Whether reading `path` fails as it should; if it does not, the state must be right.
  bool refuses(const Path& path) {
    try {
      EXPECT_TRUE(restores(path));
      return false;
    } catch (const Error& error) {
      EXPECT_EQ(error.status(), ExitStatus::file_failure);
      return true;
    }
  }

 private:
  Block block_;
  Layout layout_{block_.count(), block_.dimensions(), 2};
  Field a_{layout_};
  Field b_{layout_};
  CheckpointHeader header_{{3, 0.1 + 0.2}, "title = \"π\"\n", {}};
};

TEST(CheckpointOnRanks, IsReadOnAnyRanks) {
  const Scratch scratch;
  State(make_block({7, 5, 4}, {3, 1, 1})).save(scratch / "c.h5");
  EXPECT_TRUE(State(make_block({7, 5, 4}, {1, 3, 1})).restores(scratch / "c.h5"));
  EXPECT_TRUE(State(make_block({7, 5, 4})).restores(scratch / "c.h5"));
  EXPECT_THAT(
      [&] {
        State(make_block({7, 4, 5}, {3, 1, 1})).restores(scratch / "c.h5");
      },
      fails_with("another grid"));
}

TEST(CheckpointOnRanks, DamageToOneRanksPartFailsOnAll) {
  const Scratch scratch;
  State state(make_block({9}, {3, 1, 1}));
  state.save(scratch / "c.h5");
  Communicator(MPI_COMM_WORLD).on_root([&] {
    const double wrong = 1;
    Hdf5File::open_to_write(scratch / "c.h5", Communicator(MPI_COMM_SELF))
        .write_box("state/b", Box().with(0, 8, 9), &wrong);
  });
  EXPECT_THAT([&] { state.restores(scratch / "c.h5"); }, fails_with("damaged"));
}

TEST(Checkpoint, KeepsTheOneBeforeUnlessToldNotTo) {
  const Scratch scratch;
  const Path newest = scratch / "c.h5";
  const Path previous = scratch / "p.h5";
  const auto step_of = [](const Path& path) {
    return read_checkpoint_header(path, Communicator(MPI_COMM_SELF)).moment.step;
  };
  State state(make_block({4}));
  state.save(newest, previous, 1);
  EXPECT_THAT([&] { step_of(previous); }, fails_with("p.h5: No such file"));
  state.save(newest, previous, 2);
  state.save(newest, {}, 3);
  EXPECT_EQ(step_of(previous), 1);
  EXPECT_EQ(step_of(newest), 3);
}

TEST(Checkpoint, NoFlippedByteOrTruncationGivesAWrongState) {
  const Scratch scratch;
  const Path path = scratch / "c.h5";
  State state(make_block({4, 3}));
  state.save(path);
  const std::string good = read_text_file(path).value_or("");
  const auto refuses = [&](const std::string& bytes) {
    discard_file(path);
    append_text(path, bytes);
    return state.refuses(path);
  };
  int refused = 0;
  for (std::size_t n = 0; n < good.size(); ++n) {
    std::string bytes = good;
    bytes[n] = static_cast<char>(bytes[n] ^ (1 << n % 8));
    refused += refuses(bytes) ? 1 : 0;
  }
  EXPECT_GT(refused, 2 * 12 * 8);  // the bytes of the values alone
  for (std::size_t size = 0; size < good.size(); size += 37) {
    EXPECT_TRUE(refuses(good.substr(0, size)));
  }
  EXPECT_FALSE(refuses(good));
}

}  // namespace
}  // namespace courant::test
