#include "designs/init/init.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "check/streams/switch_check.hpp"
#include "designs/init/draft.hpp"
#include "designs/init/source_search.hpp"
#include "tests/check/support.hpp"

namespace crosspoint::designs {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;

using key_values = std::map<std::string, std::string>;

named_port in(std::string name, std::size_t width = 1, std::size_t rows = 1) {
    return {std::move(name), true, width, rows};
}
named_port out(std::string name, std::size_t width = 1) {
    return {std::move(name), false, width};
}

/// All lines that are not commented out, without the quotes of their values.
key_values guesses_for(const std::string& top, const std::vector<named_port>& ports,
                       const assignments& parameters = {}) {
    const draft guessed = guess_draft(top, "", ports, parameters);
    key_values all;
    for (const auto* lines : {&guessed.keys, &guessed.signals, &guessed.ties}) {
        for (draft_line line : *lines) {
            std::erase(line.value, '"');
            if (!line.is_offer) all[line.key] = line.value;
        }
    }
    return all;
}

TEST(Init, RecognisesAnAxiStreamSwitch) {
    EXPECT_THAT(
        guesses_for("fabric",
                    {in("aclk"), in("aresetn"), in("s_axis_tdata", 96), in("s_axis_tkeep", 12),
                     in("s_axis_tvalid", 3), out("s_axis_tready", 3), in("s_axis_tlast", 3),
                     in("s_axis_tid", 24), in("s_axis_tdest", 9), out("m_axis_tdata", 64),
                     out("m_axis_tvalid", 2), in("m_axis_tready", 2), out("m_axis_tlast", 2),
                     out("m_axis_tdest", 4)}),
        testing::ContainerEq(key_values{{"kind", "switch"},
                                        {"ports", "3"},
                                        {"outputs", "2"},
                                        {"destinations", "[0, 4]"},
                                        {"promises", "[packets-whole]"},
                                        {"clock", "aclk"},
                                        {"reset", "!aresetn"},
                                        {"in-valid", "s_axis_tvalid"},
                                        {"in-ready", "s_axis_tready"},
                                        {"in-data", "s_axis_tdata"},
                                        {"in-last", "s_axis_tlast"},
                                        {"in-destination", "s_axis_tdest"},
                                        {"out-valid", "m_axis_tvalid"},
                                        {"out-ready", "m_axis_tready"},
                                        {"out-data", "m_axis_tdata"},
                                        {"out-last", "m_axis_tlast"},
                                        {"s_axis_tkeep", "true"}}));
}

TEST(Init, GathersNumberedPortsInOrder) {
    EXPECT_THAT(
        guesses_for("mux", {in("Clk"), in("S10_TValid"), in("S02_TValid"), out("S10_TReady"),
                            out("S02_TReady"), in("S10_TData", 8), in("S02_TData", 8),
                            out("M00_TValid"), in("M00_TReady"), out("M00_TData", 8)}),
        IsSupersetOf(key_values{{"kind", "switch"},
                                {"ports", "2"},
                                {"outputs", "1"},
                                {"in-valid", "[S02_TValid, S10_TValid]"},
                                {"out-data", "M00_TData"}}));
}

TEST(Init, RecognisesArbitersOfSeveralStyles) {
    EXPECT_THAT(
        guesses_for("rr_tree", {in("clk_i"), in("rst_ni"), in("req_priority_i", 5), in("req_i", 5),
                                out("gnt_o", 5), in("data_i", 40), out("req_o"), in("gnt_i"),
                                out("data_o", 8), out("idx_o", 3)}),
        IsSupersetOf(key_values{{"kind", "arbiter"},
                                {"ports", "5"},
                                {"reset", "!rst_ni"},
                                {"request", "req_i"},
                                {"grant", "gnt_o"},
                                {"grant-index", "idx_o"},
                                {"grant-valid", "req_o"},
                                {"ready", "gnt_i"},
                                {"data-in", "data_i"},
                                {"promises", "[starvation-free, fair]"}}));
    EXPECT_THAT(guesses_for("flow", {in("clk"), in("push_valid", 3), out("push_ready", 3),
                                     in("pop_ready"), in("update_enable")}),
                IsSupersetOf(key_values{{"kind", "arbiter"},
                                        {"parks", "true"},
                                        {"requests-may-drop", "false"},
                                        {"update_enable", "true"}}));
}

TEST(Init, TellsASchedulerFromAnArbiterWithAsManyRequests) {
    const std::vector<named_port> flat{in("req", 12), out("gnt", 12)};
    EXPECT_EQ(guesses_for("unit", flat, {{"N", "12"}}).at("kind"), "arbiter");
    const key_values three_by_four{{"kind", "scheduler"}, {"ports", "3"}, {"outputs", "4"}};
    EXPECT_THAT(guesses_for("unit", flat, {{"I", "3"}, {"O", "4"}}), IsSupersetOf(three_by_four));
    EXPECT_THAT(guesses_for("unit", {in("req", 12, 3), out("gnt", 12)}),
                IsSupersetOf(three_by_four));
}

TEST(Init, SaysWhatItCouldNotFind) {
    EXPECT_THAT(guess_draft("adder", "", {in("a", 8), out("sum", 8)}, {}).missing,
                ElementsAre("request", "grant"));
}

TEST(Init, FindsWhatASourceNeedsWithinItsRepository) {
    const check::workspace user;
    for (const char* folder : {"ip/.git", "ip/rtl", "ip/lib", "ip/include/ip"}) {
        fs::create_directories(user.folder() / folder);
    }
    user.write("outside.sv", "module outside; endmodule");
    user.write("ip/include/ip/defs.svh", "");
    user.write("ip/lib/types_pkg.sv", "package types; endpackage");
    user.write("ip/lib/pick.sv", "module pick import types::*; (); endmodule");
    user.write("ip/lib/unused.sv", "module unused; endmodule");
    user.write("ip/rtl/helpers.v", "module turn; endmodule");
    const std::string top = user.write("ip/rtl/top.sv", R"(`include "ip/defs.svh"
        module top #(parameter int N = 32'd1, W = f(1, 2), parameter type t = logic,
                     localparam L = 3) (input a);
          pick #(2) p (); turn t0 (); outside o ();  // unused u ();
        endmodule)");
    const found_sources found = find_sources({top}, "");
    std::vector<std::string> names;
    for (const fs::path& file : found.files) names.push_back(file.filename());
    EXPECT_THAT(names, ElementsAre("types_pkg.sv", "pick.sv", "helpers.v", "top.sv"));
    EXPECT_THAT(found.include_folders, ElementsAre(user.folder() / "ip/include"));
    ASSERT_EQ(found.top.parameters.size(), 2);
    EXPECT_EQ(found.top.parameters[0].fallback, "32'd1");
    EXPECT_EQ(found.top.parameters[1].name, "W");
    EXPECT_THAT([&] { find_sources({top}, "tap"); },
                testing::ThrowsMessage<std::invalid_argument>(HasSubstr("the modules are top")));
}

TEST(Init, ReadsGenericsFieldsAndOddFileNames) {
    const check::workspace user;
    const std::string vhdl = user.write("turns.vhd", R"(library ieee; use ieee.std_logic_1164.all;
        ENTITY Turns IS generic (Width_g : positive; Fast_g : boolean := true);
          port (In_Req : in std_logic_vector(Width_g-1 downto 0);
                Out_Grant : out std_logic_vector(Width_g-1 downto 0)); end entity;
        architecture a of Turns is begin Out_Grant <= In_Req; end architecture;)");
    EXPECT_THAT(draft_design_file({.files = {vhdl}, .top = "turns"}).text,
                AllOf(HasSubstr("Width_g = 4  # Guessed"), HasSubstr("ports = 4")));

    const std::string structs = user.write("a \"b\".sv", R"(
        typedef struct packed { logic valid; logic [7:0] data; } beat_t;
        module mux (input beat_t [1:0] ask, output [1:0] rdy, output beat_t won, input won_rdy);
        endmodule)");
    const switch_file file =
        read_switch_file(user.write("mux.toml", draft_design_file({.files = {structs}}).text));
    EXPECT_THAT(file.signals.in_valid.ports, ElementsAre("ask[0].valid", "ask[1].valid"));
    EXPECT_THAT(file.signals.out_data.ports, ElementsAre("won.data"));
}

TEST(Init, IsEnoughForTheExamples) {
    const check::workspace user;
    const auto drafted = [&](const char* source) {
        return user.write("drafted.toml",
                          draft_design_file({.files = {source}, .folder = user.folder()}).text);
    };
    const auto design = std::make_shared<stream_design>(
        read_switch_file(drafted("examples/stream_switch/stream_switch.sv")));
    EXPECT_EQ(check::streams::run_switch_check(design, {.random_steps = 10'000}).outcome,
              tb::verdict::pass);
    EXPECT_EQ(read_arbiter_file(drafted("examples/rtl/round_robin_arbiter.sv")).terms.inputs, 4);
    EXPECT_TRUE(read_arbiter_file(drafted("examples/rtl/islip.sv")).terms.is_scheduler);
}

}  // namespace
}  // namespace crosspoint::designs
