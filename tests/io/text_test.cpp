#include <cmath>

#include "base/numbers.hpp"
#include "io/history.hpp"
#include "io/json.hpp"
#include "io/xdmf.hpp"
#include "scratch.hpp"

namespace courant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

TEST(TextFile, ReplacesTheOldOneAndLeavesNoTemporary) {
  const Scratch scratch;
  write_text_file(scratch / "a", "a long first text");
  write_text_file(scratch / "a", "second");
  EXPECT_EQ(read_text_file(scratch / "a"), "second");
  EXPECT_THAT(list_folder(scratch / "."), testing::ElementsAre("a"));
  EXPECT_THAT([&] { write_text_file(scratch / "no/a", ""); }, fails_with("No such file"));
}

TEST(Json, KeepsOrderAndWritesOnlyValidJson) {
  Json json;
  json["z"] = 1;
  json["a"].push_back(std::nan(""));
  json["a"].push_back(infinity);
  json["text"] = "\"\n\xff";
  EXPECT_EQ(json.dump(),
            "{\n  \"z\": 1,\n  \"a\": [\n    null,\n    null\n  ],\n"
            "  \"text\": \"\\\"\\n\uFFFD\"\n}\n");
}

TEST(Json, ReadsBackWhatItWrote) {
  Json json;
  json["errors"]["rho"] = 0.1 + 0.2;
  json["cells"] = Json::Array{(Index{1} << 60) + 1, true, Json(), "x"};
  const Json read = Json::parse(json.dump()).value_or(Json());
  EXPECT_EQ(read.dump(), json.dump());
  EXPECT_EQ(read.at("errors").at("rho").number(), 0.1 + 0.2);
  EXPECT_EQ(read.at("absent").at("too").text(), std::nullopt);
}

TEST(Json, RefusesBrokenAndDeepText) {
  EXPECT_FALSE(Json::parse("{\"a\": "));
  EXPECT_FALSE(Json::parse(std::string(100000, '[') + std::string(100000, ']')));
}

TEST(History, QuotesNamesAndWritesNumbersExactly) {
  const Scratch scratch;
  History history(scratch / "h.csv", {"time", "a,\"b\""});
  history.add(0, std::array{0.1, 0.1 + 0.2});
  history.flush();
  EXPECT_EQ(read_text_file(scratch / "h.csv"),
            "step,time,\"a,\"\"b\"\"\"\n0,0.1,0.30000000000000004\n");
}

TEST(History, ResumesAfterAStepOrATornLine) {
  const Scratch scratch;
  const auto resumed = [&](const Names& columns, Index step) {
    write_text_file(scratch / "h.csv", "step,a,\"b,c\"\n0,1,2\n1,3,4\n2,5,6");
    History(scratch / "h.csv", columns, step).flush();
    return read_text_file(scratch / "h.csv");
  };
  EXPECT_EQ(resumed({"a", "b,c"}, 0), "step,a,\"b,c\"\n0,1,2\n");
  EXPECT_EQ(resumed({"a", "b,c"}, 9), "step,a,\"b,c\"\n0,1,2\n1,3,4\n");
  EXPECT_EQ(resumed({"new", "b,c"}, 1), "step,new,\"b,c\",a\n0,,2,1\n1,,4,3\n");
}

TEST(History, ResumesALongFileAndAMissingOne) {
  const Scratch scratch;
  History history(scratch / "h.csv", {"a"}, 5);
  for (Index step = 0; step < 20000; ++step) history.add(step, std::array{0.5});
  EXPECT_TRUE(history.is_full());
  history.flush();
  const auto whole = read_text_file(scratch / "h.csv");
  History resumed(scratch / "h.csv", {"a"}, 19998);
  resumed.add(19999, std::array{0.5});
  resumed.flush();
  EXPECT_EQ(read_text_file(scratch / "h.csv"), whole);
}

TEST(Xdmf, EscapesNamesAndListsEachTimeOnce) {
  const Scratch scratch;
  const Grid grid{{Axis("x", 4, Centering::node, 0, 1)}, 1};
  write_xdmf(scratch / "s.xdmf", grid, {{"a.h5", {1, 0.5}, {"u"}}, {"b.h5", {1, 0.5}, {"<&\""}}});
  const std::string xml = read_text_file(scratch / "s.xdmf").value_or("");
  EXPECT_THAT(xml, HasSubstr("Name=\"&#60;&#38;&#34;\""));
  EXPECT_THAT(xml, HasSubstr(">b.h5:/x<"));
  EXPECT_THAT(xml, Not(HasSubstr("a.h5")));
}

}  // namespace
}  // namespace courant::test
