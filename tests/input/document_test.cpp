#include "input/document.hpp"

#include <fmt/format.h>
#include <rapidcheck.h>
#include <unistd.h>

#include <bit>
#include <cmath>

#include "input/refusal.hpp"

namespace courant {
namespace {

std::string resolve(std::string_view text, const Overrides& overrides = {}) {
  return Document(text, "a.toml", overrides).resolved();
}

std::string repeated(std::string_view text, int times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

std::string utf16(std::u16string_view text, std::endian order) {
  std::string bytes;
  for (const char16_t unit : text) {
    const std::string little{static_cast<char>(unit & 0xff), static_cast<char>(unit >> 8)};
    bytes += order == std::endian::little ? little : std::string{little[1], little[0]};
  }
  return bytes;
}

/// Reads as a small solver would: a required time, and a scheme with one option of its own.
std::string read_all(std::string_view text, const Overrides& overrides = {}) {
  Document document(text, "a.toml", overrides);
  document.root().table("time").require("end").literal();
  const Entry scheme = document.root().table("scheme");
  if (scheme.get("name", "muscl-hancock").choice({"muscl-hancock", "godunov"}, "scheme") == 0) {
    scheme.get("theta", 1.5);
  }
  scheme.without_effect({"theta"}, "on this scheme");
  document.root().find("title");
  document.reject_unread();
  return document.resolved();
}

TEST(Encoding, EveryWayOfSavingReadsTheSame) {
  const std::string expected = "title = \"é π 😀\"\nn = -1\n";
  const std::u16string wide = u"title = \"é π 😀\"\r\nn = -1\r\n";
  const std::vector<std::string> files{"\xef\xbb\xbf" + expected,
                                       "title = \"é π 😀\"\r\nn = -1\r\n",
                                       "# old Mac\rtitle = \"é π 😀\"\rn = -1",
                                       "# caf\xe9 \xc3\xdc\xb6\xc8 \"[\n" + expected,
                                       "title\u00a0=\u3000\"é π 😀\"\nn = \u22121\u200b\n",
                                       utf16(wide, std::endian::little),
                                       utf16(wide, std::endian::big),
                                       utf16(u"\ufeff" + wide, std::endian::little),
                                       utf16(u"\ufeff" + wide, std::endian::big)};
  for (const std::string& file : files) EXPECT_EQ(resolve(file), expected);
}

TEST(Encoding, StringsAreLeftAlone) {
  EXPECT_EQ(resolve("a = \"\\\"# −\" # c\nb = '''x\r\n#'''' # c\nc = 'd\\'"),
            "a = \"\\\"# −\"\nb = \"x\\u000A#'\"\nc = \"d\\\\\"\n");
}

TEST(Syntax, SlipsAreNamedWithTheRemedy) {
  const std::vector<BadCase> cases{
      {"\r\ra = \"caf\xe9\"", "a.toml:3: the byte 0xE9 is not UTF-8"},
      {"a = “euler”", "it is a curly quote"},
      {"a = \"euler”\n", "a.toml:1: the closing \" is missing; a curly quote"},
      {"a = 2×3", "\"×\" (U+00D7) cannot stand outside quotes"},
      {"\na = euler", "a.toml:2: a word or a formula needs quotes: write \"euler\""},
      {"a = if(x <= 1, 2, 3) # c", "write \"if(x <= 1, 2, 3)\""},
      {"a = [0, 2*pi]", "write \"2*pi\""},
      {"a = [\n0,\nmax(1, 2),\n]",
       "a.toml:3: a word or a formula needs quotes: write \"max(1, 2)\""},
      {"a = { b = \"c, d\", type = wall }", "write \"wall\""},
      {"a = 1,4", "decimal comma; write 1.4"},
      {"a = .5", "write 0.5"},
      {"a = [1., 2]", "\"1.\" as a number; write 1"},
      {"a = True", "write true"},
      {"a = 1;", "remove the \";\""},
      {"a = \"C:\\data\"", "backslash"},
      {"a = 2020-01-01", "date"},
      {"a = 1\na = 2", "a.toml:2: invalid TOML"},
      {"gamma 1.4", "expected '='"},
      {"[grid\n", "a.toml:1: invalid TOML"},
      {std::string("a = 1\0\0", 7), "zero bytes"},
      {std::string("a\0b", 3), "half a character"}};
  for (const BadCase& bad : cases) {
    EXPECT_THAT(refusal([&] { resolve(bad.text); }), HasSubstr(bad.message));
  }
}

TEST(Limits, DeepNestingIsRefused) {
  const std::string dotted = repeated("a.", 100000) + "a";
  for (const std::string& text : {"a = " + repeated("[", 100000), "a = " + repeated("{a=", 100000),
                                  dotted + " = 1", '[' + dotted + ']'}) {
    EXPECT_EQ(refusal([&] { resolve(text); }), "a.toml:1: nested more than 32 levels deep");
  }
  EXPECT_THAT(refusal([&] { resolve("", {{dotted + "=1"}, {}}); }), HasSubstr("is not a key"));
  EXPECT_EQ(refusal([] { resolve("a = [" + repeated("0.5, ", 100) + "]"); }), "accepted");
}

TEST(Files, EndlessAndUnreadableOnesAreRefused) {
  EXPECT_THAT(refusal([] { read_case_file("/dev/zero"); }), HasSubstr("at most 4.0 MiB"));
  EXPECT_THAT(refusal([] { read_case_file("."); }), HasSubstr("Is a directory"));
  EXPECT_THAT(refusal([] { read_case_file("absent.toml"); }), HasSubstr("No such file"));
}

TEST(Files, APipeIsRead) {
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], "a = 1", 5), 5);
  close(ends[1]);
  EXPECT_EQ(read_case_file(fmt::format("/dev/fd/{}", ends[0])), "a = 1");
  close(ends[0]);
}

TEST(Keys, MistakesAreBlamedWhereTheyStand) {
  const std::vector<BadCase> cases{
      {"time.end = 1\n[scheme]\nthta = 1",
       R"(a.toml:3: unknown key "thta" in [scheme]; did you mean "theta"?)"},
      {"time.end = 1\n[schme]", R"(a.toml:2: unknown table [schme]; did you mean "scheme"?)"},
      {"[time]\nedn = 1", R"(a.toml:2: unknown key "edn" in [time]; did you mean "end"?)"},
      {"\n[tme]\nend = 1", R"(a.toml:2: unknown table [tme]; did you mean "time"?)"},
      {"title = 'a'", "a.toml: time.end is missing"},
      {"[time]\nend = 1\ntheta = 1", "it belongs in [scheme]"},
      {"time = 1", "time must be a table, not 1"},
      {"time.end = nan", "time.end must be a finite number"},
      {"time.end = 1\nscheme.name = 'godnov'",
       R"(unknown scheme "godnov"; did you mean "godunov"?)"},
      {"time.end = 1\nscheme = { name = 'godunov', theta = 1 }",
       "a.toml:2: key \"theta\" in [scheme] has no effect on this scheme"}};
  for (const BadCase& bad : cases) {
    EXPECT_THAT(refusal([&] { read_all(bad.text); }), HasSubstr(bad.message));
  }
}

TEST(Keys, HandlesOutliveAdditions) {
  const Document document("a = 7", "a.toml");
  const Entry first = document.root().require("a");
  for (int i = 0; i < 100; ++i) document.root().get(std::to_string(i), i);
  EXPECT_EQ(first.literal(), 7);
}

TEST(Overrides, ValuesAreTomlOrElseText) {
  EXPECT_EQ(resolve("title = 'a'\n[grid]\ncells = 1\nx = 2\ny = 3",
                    {{"title=Run #3 = \"b\"", "grid.cells=[64,64]", "a.b.c = roe"}, {"grid.y"}}),
            "title = \"Run #3 = \\\"b\\\"\"\n\n[grid]\ncells = [64, 64]\nx = 2\n\n"
            "[a]\nb = { c = \"roe\" }\n");
  EXPECT_EQ(resolve("", {{"a=1\nb=2"}, {}}), "a = \"1\\u000Ab=2\"\n");
  EXPECT_EQ(resolve("boundary.x_min = 'outflow'", {{"boundary.x_min.p=2"}, {}}),
            "[boundary]\nx_min = { type = \"outflow\", p = 2 }\n");
}

TEST(Overrides, DisplacedKeysOfTheFileAreDropped) {
  EXPECT_EQ(resolve("time = { cfl = 1, tolerance = 1 }", {{"time.dt=2"}, {}}), "[time]\ndt = 2\n");
  EXPECT_EQ(resolve("time.dt = 1", {{"time.cfl=2"}, {}}), "[time]\ncfl = 2\n");
  EXPECT_EQ(resolve("", {{"time.cfl=2", "time.dt=1"}, {}}), "[time]\ncfl = 2\ndt = 1\n");
  EXPECT_EQ(read_all("time.end = 1\nscheme.theta = 1", {{"scheme.name=godunov"}, {}}),
            "[time]\nend = 1\n\n[scheme]\nname = \"godunov\"\n");
}

TEST(Overrides, MistakesNameTheOption) {
  const auto refused = [](const Overrides& overrides) {
    return refusal([&] { read_all("time.end = 1", overrides); });
  };
  EXPECT_THAT(refused({{"scheme.name=godunov", "scheme.theta=1"}, {}}),
              HasSubstr("--set scheme.theta: key \"theta\" in [scheme] has no effect"));
  EXPECT_THAT(refused({{"time.end"}, {}}), HasSubstr("has no value"));
  EXPECT_THAT(refused({{"time..end=1"}, {}}), HasSubstr("is not a key"));
  EXPECT_THAT(refused({{"time.end.a=1"}, {}}), HasSubstr("time.end is not a table"));
  EXPECT_THAT(refused({{"title=caf\xe9"}, {}}), HasSubstr("not UTF-8"));
  EXPECT_EQ(refused({{}, {"time.edn"}}),
            R"(--unset time.edn: the case has no such key; did you mean "end"?)");
}

TEST(Resolved, HoldsDefaultsAndProperSpellingsInTheOrderWritten) {
  const std::string resolved = read_all("[time]\nend = 1.0\n[scheme]\nname = 'MUSCL_Hancock'");
  EXPECT_EQ(resolved, "[time]\nend = 1\n\n[scheme]\nname = \"muscl-hancock\"\ntheta = 1.5\n");
  EXPECT_EQ(read_all(resolved), resolved);
  EXPECT_EQ(resolve("[output]\ndirectory = 'a'\n[empty]\n[[a.'b c']]\nd = true"),
            "[a]\n\"b c\" = [{ d = true }]\n");
}

TEST(Resolved, FlattensEqualNumbersAlike) {
  const std::map<std::string, std::string> expected{{"a.b.c", "100"}, {"a.d", "[0.5, 1]"}};
  EXPECT_EQ(Document("[a]\nd = [5e-1, 1.0]\nb.c = 1e2", "a.toml").flattened(), expected);
}

TEST(Resolved, ReadsBackAnyTextAndNumberExactly) {
  const auto piece = rc::gen::element<std::string>(
      "\"", "'", "\\", "#", "\n", "\r", "\t", std::string(1, '\0'), "\x7f", "[", "{", ".", "=", " ",
      "a", "u", "é", "−", "“", "\u0085", "\u00a0", "\u2028", "\ufeff", "😀");
  EXPECT_TRUE(rc::check([&] {
    std::string text;
    for (const auto& part : *rc::gen::container<Names>(piece)) text += part;
    const auto bits = *rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>());
    const Document first("", "a.toml");
    first.root().table("texts").get(text, text);
    for (const double number :
         {std::bit_cast<double>(bits), static_cast<double>(bits), -0.0, 5e-324}) {
      if (!std::isfinite(number)) continue;
      first.root().drop("number");
      first.root().get("number", number);
      const Document second(first.resolved(), "b.toml");
      RC_ASSERT(second.root().table("texts").require(text).text() == text);
      RC_ASSERT(std::bit_cast<std::uint64_t>(second.root().require("number").literal()) ==
                std::bit_cast<std::uint64_t>(number));
      RC_ASSERT(second.flattened() == first.flattened());
    }
  }));
}

}  // namespace
}  // namespace courant
