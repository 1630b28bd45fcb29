#include <fmt/format.h>
#include <rapidcheck.h>

#include <algorithm>

#include "input/refusal.hpp"
#include "input/tables/data_table.hpp"

namespace courant::test::table_test {

using testing::ElementsAre;

DataTable levels(std::string_view text, std::string_view column = "level") {
  return parse_table(text, "a.csv", {"t", "x", "y"}, column);
}

std::string as_utf16(std::string_view ascii) {
  std::string bytes = "\xff\xfe";
  for (const char c : ascii) bytes += {c, '\0'};
  return bytes;
}

TEST(DataTable, IsTheSameHoweverItWasSaved) {
  for (const std::string& text : Names{
           "t,level\n0,1.5\n0.5,-2\n2,30",
           "\ufefft,level\r\n0,1.5\r\n0.5,-2\r\n2,30\r\n",
           "t,level\r0,1.5\r0.5,-2\r2,30\r",
           as_utf16("t\tlevel\r\n0\t1,5\r\n0,5\t-2\r\n2\t30\r\n"),
           "t;level\n0;1,500\n0,5;−2\n2;\u00a030\n",
           "t;level\n0;1.500\n0.5;-2\n2;30\n",
           "sep=§\nt,level\n0,1.5\n0.5,-2\n2,30\n",
           "sep=|\nt|level\n0|1.5\n0.5|-2\n2|30\n",
           "  t (s)   level [m]\n  0  1.5D+00\n .5\t-2.\n +2  3E1  \n",
           "# t level\n0 1.5\n# a pause\n0.5 -2\n2 30\n",
           "#t,level\n0,1.5\n0.5,-2\n2,30\n",
           "\"t\", \"level\"\n\"0\", \"1,5\"\n\"0,5\", \"-2\"\n\"2\", \"30\"\n",
           "Level against t\nH\xf6he,7\n,,\nT ,LEVEL,\ns,m,\n0,1.5,\n \n0.5,-2,\n,,\n2,30,\n,,\n",
           "t,note,level,flow\n0,\"a, \"\"b\"\"\",1.5\n0.5,,-2,n/a\n2,c,30,1\n",
           "step,Time,level\n1,0,1.5\n2,0.5,-2\n3,2,30\n",
           "level,t\n1.5,0\n-2,0.5\n30,2\n",
           "t,level\n2,30\n0.5,-2\n0,1.5\n",
       }) {
    SCOPED_TRACE(text);
    const DataTable table = levels(text);
    EXPECT_EQ(table.variable, "t");
    EXPECT_THAT(table.abscissas, ElementsAre(0, 0.5, 2));
    EXPECT_THAT(table.values, ElementsAre(1.5, -2, 30));
  }
}

TEST(DataTable, KnowsTheLinesOfItsEnds) {
  const DataTable rising = levels("title\n\nx,level\n0,1\n\n1,2\n2,3\n\n");
  EXPECT_EQ(rising.lowest_line, 4);
  EXPECT_EQ(rising.highest_line, 7);
  const DataTable falling = levels("x,level\n2,3\n1,2\n0,1\n");
  EXPECT_EQ(falling.lowest_line, 4);
  EXPECT_EQ(falling.highest_line, 2);
}

TEST(DataTable, TellsTemperatureFromTime) {
  EXPECT_THAT(levels("t,T\n0,5\n1,6", "T").values, ElementsAre(5, 6));
  EXPECT_THAT(levels("T,t,level\n5,0,1\n6,1,2").abscissas, ElementsAre(0, 1));
  EXPECT_EQ(levels("T,x\n5,0\n6,1", "T").variable, "x");
  EXPECT_EQ(levels("X,T,level\n0,5,1\n1,6,2").variable, "x");
}

TEST(DataTable, NeedsNoNameForItsOnlyColumn) {
  EXPECT_THAT(levels("y;depth\nm;t\n0;5\n1;6", "").values, ElementsAre(5, 6));
  EXPECT_THAT(refusal([] { levels("y,a,b\n0,1,2\n1,2,3", ""); }), HasSubstr("expected a or b"));
}

TEST(DataTable, NamesTheLineAndTheCause) {
  for (const BadCase& bad : std::vector<BadCase>{
           {" \n", "a.csv: the file is empty"},
           {"PK\3\4", "a.csv: this is a workbook"},
           {"\n0,1\n1,2", "a.csv:2: the table needs a line of column names: t, x or y, then"},
           {"title\nt,levle\n0,1\n1,2", R"(:2: there is no column "level"; did you mean "levle"?)"},
           {"t,l\xe9vel\n0,1\n1,2", ":1: there is no column \"level\"; the line is not UTF-8"},
           {"z,level\n0,1\n1,2", R"(:1: the first column must be t, x or y, but is "z")"},
           {"level,x,y\n0,1,1\n1,2,2", R"x(:1: the variable could be in column 2 ("x") or)x"},
           {"t,Level,LEVEL\n0,1,1\n1,2,2", R"(:1: "level" could be column 2)"},
           {"t,level\n0,1", ":2: a table needs two or more rows of numbers, but this has 1"},
           {"t,level\n0,\n1,2\n2,3", R"(:2: column "level" has a gap)"},
           {"t,level\n,1\n1,2\n2,3", R"(:2: column "t" has a gap)"},
           {"t,level\n0,1\n1,NaN\n2,3", R"(:3: "NaN" in column "level" is not a finite number)"},
           {"t,level\n0,1\n#N/A,2\n2,3", R"(:3: "#N/A" in column "t")"},
           {"t,level\n0,1\n1,1e999", R"(:3: "1e999" in column "level")"},
           {"t,level\n0 s,1 m\n1,2\n2,3", R"(:2: "0 s" in column "t")"},
           {"t,level\n0,1,5\n1,2,5", ":2: the row has 3 cells for 2 column names; with decimal"},
           {"t level flow\n0 1 2\n1   3", ":3: the row has 2 cells for 3 column names"},
           {"t,level,note\n0,1,\"a\nb\"\n1,2\n2,3", ":2: the closing quote is missing"},
           {"t\tlevel\n0\t999\n1\t1,234", R"(:3: "1,234" is ambiguous)"},
           {"t;level\n0;-1.234\n1;12.500", R"(:2: "-1.234" is ambiguous)"},
           {"t;level\n0;1,5\n1;1.234", R"(:3: "1.234" and "1,5" on line 2 have different)"},
           {"t;level\n0;1\n1;1.234,5", "no unit or thousands separator"},
           {"t,level\n0,1\n1,2\n\n1,3", ":5: t = 1 repeats line 3"},
           {"x,level\n3,1\n1,2\n2,3", ":4: x = 2 is out of order after 1 on line 3"},
           {"t,level\n" + std::string(100'001, '1'), ":2: the line is longer than 100000 bytes"},
           {"t,level" + std::string(1000, '\n') + "s,m", ":1001: the numbers must start"},
           {std::string(most_table_bytes + 1, '1'), "a.csv: the table is larger than 64.0 MiB"},
       }) {
    EXPECT_THAT(refusal([&] { levels(bad.text); }), HasSubstr(bad.message));
  }
}

TEST(DataTable, KeepsEveryBitWithEitherDecimalMark) {
  EXPECT_TRUE(rc::check([](double a, double b, bool has_commas) {
    std::string text = fmt::format("t;level\n0;{:.17e}\n1;{}\n", a, b);
    if (has_commas) std::ranges::replace(text, '.', ',');
    RC_ASSERT(levels(text).values == (std::vector{a, b}));
  }));
}

}  // namespace courant::test::table_test
