// What stands between a user's text and the tools: tokens, literals, the cache and child processes.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "designs/file/literals.hpp"
#include "designs/file/rtl_module.hpp"
#include "designs/file/tokens.hpp"
#include "designs/init/init.hpp"
#include "designs/verilator/build.hpp"
#include "designs/verilator/cache.hpp"
#include "support/process.hpp"
#include "tests/check/support.hpp"

namespace crosspoint::designs {
namespace {

using check::workspace;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;
using testing::ThrowsMessage;

TEST(tokens, pass_over_what_only_looks_like_code) {
    EXPECT_THAT(tokens_of("a$1 /* b */ \"c\\\" // d\" // e\n(* f *) \\g\"h `i", language::verilog),
                ElementsAre("a$1", "\"c\\\" // d\"", "\\g\"h", "`i"));
    EXPECT_THAT(tokens_of("@(* ) a @(*)", language::verilog),
                ElementsAre("@", "(", "*", ")", "a", "@", "(", "*", ")"));
    EXPECT_THAT(tokens_of("`line 1 \"a.sv\" 0\nb", language::preprocessed_verilog),
                ElementsAre("b"));
    EXPECT_THAT(tokens_of("\"a\\\" b -- c\nd", language::vhdl), ElementsAre("\"a\\\"", "b", "d"));
    EXPECT_THAT(tokens_of("a /* b", language::verilog), ElementsAre("a"));
    EXPECT_THAT(tokens_of("a (* b", language::verilog), ElementsAre("a"));
    EXPECT_THAT(tokens_of("a \"b\\", language::verilog), ElementsAre("a", "\"b\\"));
}

TEST(parameters, of_a_list_are_numbers_or_text) {
    for (const char* kept : {"4", "-4", "1_000", "2.5e-3", "8'hF0", "'sd3", "\"a b\"", "\"4\""}) {
        EXPECT_EQ(literal_of_word(kept, ""), kept);
    }
    EXPECT_EQ(literal_of_word("0x1f", ""), "32'h1f");
    for (const char* text : {"fast", "", "4;", "1.", "8'h", "8'h1),.M(2", "_1"}) {
        EXPECT_EQ(literal_of_word(text, ""), fmt::format("\"{}\"", text));
    }

    const workspace files;
    const auto parameters_of = [&](const std::string& list) {
        rtl_sources sources;
        add_source(files.write("a.f", list), sources);
        return sources.parameters;
    };
    EXPECT_THAT(parameters_of("-GN=2 -Glink.W=9 -GN=3"),
                ElementsAre(Pair("link.W", "9"), Pair("N", "3")));
    EXPECT_THAT([&] { parameters_of("\n-GN(1),.M=2"); },
                ThrowsMessage<std::invalid_argument>(
                    testing::AllOf(HasSubstr("a.f:2:"), HasSubstr("no Verilog name"))));
    EXPECT_THAT([&] { parameters_of(R"(-GN=a\"b)"); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("a.f:1: Verilator takes no quote")));
}

TEST(parameters, stay_text_in_a_wrapper) {
    const workspace files;
    files.write("a.sv", R"(interface link; logic req; modport arb(input req); endinterface
        module a #(parameter NOTE = "", parameter N = 2) (link.arb c, output logic [N-1:0] y);
        endmodule)");
    rtl_sources sources;
    sources.top = "a";
    add_source(files.write("a.f", "a.sv -GNOTE=1),.N(5"), sources);
    for (const port& each : outline_design(sources).ports) EXPECT_LE(each.width(), 2) << each.name;
}

TEST(a_list, without_files_is_refused_by_init) {
    const workspace files;
    EXPECT_THAT([&] { draft_design_file({.files = {files.write("a.f", "-GN=2")}}); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("a.f: names no file")));
}

TEST(cache, names_things_alike_on_every_machine) {
    EXPECT_EQ(fingerprint(""), "ef46db3751d8e999");  // XXH64 of no bytes, with seed 0.
}

TEST(cache, follows_a_link_to_another_folder) {
    const workspace files;
    const std::filesystem::path link = files.folder() / "current";
    rtl_sources sources;
    sources.top = "a";
    sources.files = {
        files.write("a.sv", "`include \"w.svh\"\nmodule a(output [`W:1] y); endmodule")};
    sources.include_folders = {link};
    for (const std::size_t width : {2, 3}) {
        // Such a name reaches Verilator only through a link of ours.
        const std::string folder = fmt::format("release {}", width);
        files.write(folder + "/w.svh", fmt::format("`define W {}\n", width));
        std::filesystem::remove(link);
        std::filesystem::create_directory_symlink(folder, link);
        EXPECT_EQ(compile_design(sources).ports.at(0).width(), width);
    }
    EXPECT_TRUE(compile_design(sources).was_cached);
}

TEST(a_tool, has_no_input_and_says_if_it_cannot_start) {
    const workspace files;
    const auto readlink = support::find_program("readlink").value();
    EXPECT_EQ(support::run_program(readlink, {"/proc/self/fd/0"}, files.folder(), 10).output,
              "/dev/null\n");
    const support::program_result missing =
        support::run_program(files.folder() / "none", {}, files.folder(), 10);
    EXPECT_FALSE(missing.succeeded);
    EXPECT_THAT(missing.output, HasSubstr("cannot start"));
}

}  // namespace
}  // namespace crosspoint::designs
