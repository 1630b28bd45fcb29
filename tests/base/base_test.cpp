#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/buffer.hpp"
#include "base/communicator.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace courant {
namespace {

TEST(Buffer, StartsAsZerosOnACacheLineAtAnySize) {
  for (const Index size : {1, 1000, 300'000, 600'000}) {
    for (int use = 0; use < 2; ++use) {  // the second may get the memory of the first
      Buffer buffer(size);
      EXPECT_EQ(reinterpret_cast<std::uintptr_t>(buffer.data()) % 64, 0U);
      EXPECT_EQ(std::count(buffer.data(), buffer.data() + size, 0.0), size);
      std::fill_n(buffer.data(), size, 1.0);
    }
  }
}

TEST(Text, SuggestsTheNearestWordOrListsAll) {
  const Names keys{"gamma", "gravity", "source"};
  EXPECT_EQ(canonical_name("MUSCL_Hancock"), "muscl-hancock");
  EXPECT_EQ(suggestion("gama", keys), "; did you mean \"gamma\"?");
  EXPECT_EQ(nearest_word("soruce", keys), "source");
  EXPECT_EQ(suggestion("flux", keys), "; expected gamma, gravity or source");
}

TEST(Text, QuotesSafely) {
  EXPECT_EQ(in_quotes("a\nb"), "\"a\\x0ab\"");
  EXPECT_TRUE(in_quotes(std::string(1000, 'a')).ends_with("a...\""));
}

TEST(Text, DurationsAndSizes) {
  EXPECT_EQ(parse_duration("90"), 90);
  EXPECT_EQ(parse_duration("1h50m"), 6600);
  for (const char* text : {"", "-1s", "1h50", "5x", "inf"}) EXPECT_FALSE(parse_duration(text));
  EXPECT_EQ(format_duration(185), "3m05s");
  EXPECT_EQ(format_bytes(1.5 * (1 << 30)), "1.5 GiB");
}

TEST(CommunicatorOnRanks, ReducesSumsAndMaximaTogether) {
  const Communicator world(MPI_COMM_WORLD);
  const double rank = world.rank();
  const double size = world.size();
  std::array sums{1.0, rank};
  std::array maxima{rank, -1 - rank};
  world.reduce(sums, maxima);
  EXPECT_EQ(sums, (std::array{size, size * (size - 1) / 2}));
  EXPECT_EQ(maxima, (std::array{size - 1, -1.0}));
}

TEST(CommunicatorOnRanks, AllThrowTheErrorOfTheLowestRank) {
  const Communicator world(MPI_COMM_WORLD);
  const int first_to_fail = world.size() / 2;
  EXPECT_NO_THROW(world.agree([] {}));
  try {
    world.agree([&] {
      if (world.rank() >= first_to_fail) throw file_failure(std::to_string(world.rank()));
    });
    ADD_FAILURE() << "nothing was thrown";
  } catch (const Error& error) {
    EXPECT_EQ(error.status(), ExitStatus::file_failure);
    EXPECT_EQ(error.what(), std::to_string(first_to_fail));
  }
}

}  // namespace
}  // namespace courant
