#include <fmt/core.h>
#include <gmock/gmock.h>

#include <crosspoint/traffic/random_stream.hpp>

#include "support/text/line_reader.hpp"
#include "support/text/matrix_reader.hpp"
#include "support/text/number.hpp"
#include "support/text/table_reader.hpp"
#include "tests/traffic/gzipped.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::support {
namespace {

using traffic::gzipped;
using traffic::is_refused_with;
using traffic::scratch_file;

using namespace std::string_literals;
using matrix = std::vector<std::vector<double>>;

std::string utf16(std::u16string_view text, bool big_endian = false) {
    std::string bytes;
    for (const char16_t unit : text)
        for (const bool high : {big_endian, !big_endian})
            bytes += static_cast<char>(high ? unit >> 8 : unit);
    return bytes;
}

std::string text_of(const std::string& bytes) {
    return read_text_file(scratch_file(bytes).path());
}

matrix matrix_of(const std::string& bytes) {
    matrix values;
    for (const matrix_row& row :
         read_matrix_table(scratch_file(bytes).path(), matrix_kind::plain).rows)
        values.push_back(row.values);
    return values;
}

TEST(TextFile, EveryEncodingAndLineEndGivesTheSameText) {
    const std::string text = "name = \"é€😀\"\n\nb\n";
    for (const std::string& bytes :
         {text, "\xef\xbb\xbf" + text, "name = \"é€😀\"\r\n\rb"s, gzipped(text),
          utf16(u"\ufeffname = \"é€😀\"\r\n\r\nb\r\n"), utf16(u"\ufeffname = \"é€😀\"\n\nb", true),
          utf16(u"name = \"é€😀\"\n\nb"), utf16(u"name = \"é€😀\"\n\nb", true)})
        EXPECT_EQ(text_of(bytes), text);
    EXPECT_EQ(text_of(""), "");
}

TEST(TextFile, LineEndsAndCharactersMayStraddleReads) {
    for (std::size_t shift = 0; shift < 5; ++shift) {
        std::u16string wide = u"\ufeff" + std::u16string(shift, u'x');
        std::string narrow(shift, 'x');
        std::string expected = narrow;
        for (int line = 0; line < 12'000; ++line) {
            wide += u"😀a\r\n";
            narrow += "😀a\r\n";
            expected += "😀a\n";
        }
        EXPECT_TRUE(text_of(utf16(wide)) == expected);
        EXPECT_TRUE(text_of(narrow) == expected);
    }
}

TEST(TextFile, RefusalsNameTheCause) {
    const std::string packed = gzipped(std::string(5000, 'x'));
    const std::vector<std::pair<std::string, std::string>> cases{
        {"a\nb\0c"s, ":2: holds a NUL byte"},
        {"a\nZo\xeb\n", ":2: 'Zo\\xeb' is neither UTF-8 nor UTF-16"},
        {"PK\3\4rest", "save it as CSV"},
        {"\xff\xfe\0\0a\0\0\0"s, "UTF-32"},
        {utf16(u"\ufeffabc") + "d", "middle of a UTF-16 character"},
        {std::string(2U << 20, 'x'), ":1: the line is longer"},
        {packed.substr(0, packed.size() / 2), "truncated"},
        {packed.substr(0, 10) + std::string(20, '\xff'), "damaged"}};
    for (const auto& bad : cases)
        EXPECT_THAT([&] { text_of(bad.first); }, is_refused_with(bad.second));
    EXPECT_THAT([] { read_text_file("."); }, is_refused_with("is a folder"));
    EXPECT_THAT([] { read_text_file("absent.toml"); },
                is_refused_with("absent.toml: cannot be opened"));
    EXPECT_THAT([] { read_text_file(scratch_file("12345").path(), 4); },
                is_refused_with("too large"));
}

TEST(WrittenNumber, TakesWhatSpreadsheetsWrite) {
    for (const char* text : {"1234.5", "1234,5", "+1,234.5", "1.234,5", "1\u00a0234,5", "1'234.50",
                             "1.2345E+03", "123450%"})
        EXPECT_EQ(parse_number(text).value_or(written_number{}).value, 1234.5L) << text;
    EXPECT_EQ(parse_number("\u22121,000,000").value_or(written_number{}).value, -1e6L);
    for (const char* text : {"", "-", ".", "1,", "nan", "inf", "1e", "1e999", "0x10", "1.2.3",
                             "1,234,5", "10.100.100.1", "1 2", "3 ms"})
        EXPECT_FALSE(parse_number(text)) << text;
}

TEST(WrittenNumber, ReadsBackEveryPrintedDouble) {
    traffic::random_stream random(1, "numbers", 0);
    for (int trial = 0; trial < 20'000; ++trial) {
        const double value =
            std::ldexp(static_cast<double>(random()), static_cast<int>(random.below(200)) - 160);
        const auto number = parse_number(fmt::format("{:.17g}", value));
        ASSERT_EQ(static_cast<double>(number.value_or(written_number{}).value), value);
    }
}

TEST(Table, QuotedFieldsKeepSeparatorsQuotesAndLineBreaks) {
    const scratch_file file("1,\"a,\"\"b\"\"\nc\",19\" rack\n2,,x,,\n");
    table_reader table{input_file(file.path())};
    ASSERT_TRUE(table.next());
    EXPECT_THAT(table.fields(), testing::ElementsAre("1", "a,\"b\" c", "19\" rack"));
    ASSERT_TRUE(table.next());
    EXPECT_THAT(table.fields(), testing::ElementsAre("2", "", "x"));
    EXPECT_EQ(table.line(), 3U);
    EXPECT_FALSE(table.next());
}

TEST(Matrix, ReadsTheSameHoweverItWasSaved) {
    for (const std::string& bytes :
         {"0.25,0.75\n1,0\n"s, "0,25;0,75\r\n1;0\r\n;\r\n"s, "0,25 0,75\n1 0"s,
          "  0.25 \t 0.75\n1  0"s, "0.25, 0.75,\n\n1, 0,\n"s, "0.25,\t0.75\n1,\t0\n"s,
          "\"0,25\",\"0,75\"\n1,0\n"s, "25%,75%\n100%,0%\n"s, "sep=|\n0.25|0.75\n1|0\n"s,
          utf16(u"\ufeff0,25\t0,75\r\n1\t0\r\n"),
          "Routing, rack 4; draft\n\nout0,out1\n0.25,0.75\n# note\n1,0\n"s,
          ",0,1\n0,0.25,0.75\n1,1,0\n"s, "Input;A;B\n1;0,25;0,75\n2;1;0\n"s,
          "in0,0.25,0.75\nin1,1,0\n"s, ",out10,out9\nin10,0,1\nin9,0.75,0.25\n"s,
          "b1 b0\na0 0.75 0.25\na1 0 1\n"s, "a,b,Remarks\n0.25,0.75,ok\n1,0\n"s,
          ",0.25,0.75\n,1,0\n"s, "```csv\n0.25,0.75\n1,0\n```\n"s})
        EXPECT_EQ(matrix_of(bytes), (matrix{{0.25, 0.75}, {1, 0}})) << bytes;
    EXPECT_EQ(matrix_of("1\n"), (matrix{{1}}));
    EXPECT_EQ(matrix_of("0,5;1,500\n"), (matrix{{0.5, 1.5}}));
    EXPECT_EQ(read_matrix_table(scratch_file("Title\n\n1,2\n\n3,4\n").path(), matrix_kind::plain)
                  .rows.back()
                  .line,
              5U);
}

TEST(Matrix, MistakesNameTheirLine) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"", "no row of numbers"},
        {"a,b\n", "no row of numbers"},
        {"1,2\n3\n", ":2: the row has 1 columns, but line 1 has 2"},
        {"1,2\n3,4,5\n", ":2: the row has 3 columns"},
        {"1,x\n3,4\n", ":1: the value (column 2) is 'x'"},
        {"O.5,2\n3,4\n", ":1: column 1 is 'O.5', but line 2 has a number there"},
        {"1,2\n#DIV/0!,4\n", ":2: the value (column 1) is '#DIV/0!'"},
        {"1,,2\n", ":1: the value (column 2) is missing"},
        {"1,2\nNaN,4\n", "'NaN', not a number"},
        {"1.500;2\n", "may mean 1.5 or 1500"},
        {"1,500;2\n", "may mean 1.5 or 1500"},
        {"0,5;1.500\n", "may mean 1.5 or 1500"},
        {"1,2\n\"3,4\n5,6\n", ":2: a quote opens here"}};
    for (const auto& bad : cases)
        EXPECT_THAT([&] { matrix_of(bad.first); }, is_refused_with(bad.second));
}

}  // namespace
}  // namespace crosspoint::support
