#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>

#include "designs/verilator/cache.hpp"
#include "designs/verilator/netlist.hpp"
#include "tests/check/support.hpp"

namespace crosspoint::check {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

/// Fixed priority tells the ports apart, so a wrong order of pins fails `priority-order`.
std::string in_order(const std::string& file, const std::string& more) {
    return fmt::format(R"(kind = "arbiter"
        ports = 3
        priorities = [0, 1, 2]
        promises = ["work-conserving"]
        top = "first"
        files = ["{}"]
        {})",
                       file, more);
}

TEST(sources, may_be_parts_of_ports_in_nested_lists_with_a_guard) {
    const workspace files;
    files.write("lists/all.f", "// The design.\n+incdir+../inc+ -Wall --top-module x\n-F more.f\n");
    files.write("lists/more.f",
                "+define+FIRST=1 /* two\nlines */ ${CROSSPOINT_TEST_RTL}/first.sv\n");
    files.write("inc/ask.svh",
                "typedef struct packed {logic [1:0] tag; logic valid; logic x;} ask_t;");
    files.write("src/first.sv", R"(`include "ask.svh"
        module first #(N = 3) (input ask_t [1:N] ask, output logic [5:0] gnt);
          if (N < 3) begin : few CHECK__too_few a(); CHECK__again b(); end
          assign gnt = {ask[`FIRST].valid ? 3'd1 : ask[2].valid ? 3'd2 : ask[3].valid ? 3'd4 : 3'd0, 2'b11};
        endmodule)");
    setenv("CROSSPOINT_TEST_RTL", (files.folder() / "src").c_str(), 1);
    const auto design = [&](const char* request, const char* grant, const char* more = "") {
        return in_order("lists/all.f", fmt::format("{}\nsignals = {{request = {}, grant = '{}'}}",
                                                   more, request, grant));
    };
    for (const char* request :
         {"'ask.valid'", "'ask[*].valid'", "['ask[1].valid', 'ask[2:3][1]']"}) {
        EXPECT_EQ(files.check(design(request, "gnt[2+:3]"), 1000).outcome, tb::verdict::pass);
    }
    EXPECT_THAT(files.check(design("'ask.valid'", "gnt[4:2]"), 1000).unnamed_inputs,
                ElementsAre("ask (9 of its 12 bits)"));
    EXPECT_NE(failed(files.check(design("'ask.x'", "gnt[4:2]"), 1000)), "");
    EXPECT_THAT(files.refusal(design("'ask.vld'", "gnt[4:2]")), HasSubstr("fields tag, valid, x"));
    EXPECT_THAT(files.refusal(design("'ask.valid'", "gnt[6:4]")), HasSubstr("the range [5:0]"));
    EXPECT_THAT(files.refusal(design("'ask.valid'", "gnt[4:")), HasSubstr("no part of one"));
    EXPECT_THAT(files.refusal(design("'ask.valid'", "gnt", "parameters.N = 2")),
                HasSubstr("CHECK_"));

    unsetenv("CROSSPOINT_TEST_RTL");
    EXPECT_THAT(files.refusal(design("''", "")),
                HasSubstr("more.f:2: the environment variable $CROSSPOINT_TEST_RTL is not set"));
    files.write("lists/more.f", "-f all.f");
    EXPECT_THAT(files.refusal(design("''", "")), HasSubstr("all.f includes itself"));
}

TEST(sources, may_have_interface_ports) {
    const workspace files;
    files.write("first.sv", R"(interface link #(W = 1) (input logic clk);
          logic req, gnt;
          logic [W-1:0] word;
          modport arb(input clk, req, word, output gnt);
        endinterface
        module first #(parameter N = 2) (link.arb c[N], link out);
          assign {c[2].gnt, c[1].gnt, c[0].gnt} =
              !out.gnt ? 0 : c[0].req ? 1 : c[1].req ? 2 : c[2].req ? 4 : 0;
          assign out.word = c[0].req ? c[0].word : c[1].req ? c[1].word : c[2].word;
        endmodule)");
    const check_result result = files.check(in_order("first.sv", R"(parameters = {N = 3, link.W = 9}
        [signals]
        clock = ["c.clk", "out.clk"]
        request = ["c[0].req", "c[1].req", "c[2].req"]
        grant = "c.gnt"
        ready = "out.gnt"
        data-in = "c[*].word"
        data-out = "out.word")"),
                                            1000);
    EXPECT_EQ(result.outcome, tb::verdict::pass);
    EXPECT_EQ(result.subject.terms.data_bits, 9);
}

TEST(sources, may_have_unpacked_structs) {
    const workspace files;
    files.write("first.sv",
                R"(package p; typedef struct {logic [3:0] tag; logic valid;} ask_t; endpackage
        module first (input p::ask_t ask[3], output logic [2:0] gnt);
          assign gnt = ask[0].valid ? 1 : ask[1].valid ? 2 : ask[2].valid ? 4 : 0;
        endmodule)");
    const std::string toml =
        in_order("first.sv", "signals = {request = 'ask.valid', grant = 'gnt'}");
    EXPECT_EQ(files.check(toml, 1000).outcome, tb::verdict::pass);
}

TEST(sources, may_be_vhdl_with_generics_libraries_and_any_ranges) {
    const workspace files;
    files.write("kinds.vhd", R"(library ieee; use ieee.std_logic_1164.all;
        package kinds is
          type words is array (0 to 2) of std_logic_vector(3 downto 0);
          type answer is record gnt : std_logic_vector(2 downto 0); word : std_logic_vector(3 downto 0); end record;
        end;)");
    files.write("first.vhd", R"(library ieee, own; use ieee.std_logic_1164.all; use own.kinds.all;
        entity First is
          generic (n : positive; works : boolean := false);
          port (Priority : in std_logic_vector(0 to n-1); data : in words; o : out answer);
        end;
        architecture rtl of First is begin
          process (all) begin
            o <= ("000", "0000");
            for i in n-1 downto 0 loop
              if works and Priority(i) = '1' then o <= ("000", data(i)); o.gnt(i) <= '1'; end if;
            end loop;
          end process;
        end;)");
    const std::string toml = in_order("first.vhd", R"(vhdl-libraries.own = ["kinds.vhd"]
        parameters = {n = 3, works = true}
        signals = {request = "priority", grant = "o.gnt", data-in = "data", data-out = "o.word"})");
    EXPECT_EQ(files.check(toml, 1000).outcome, tb::verdict::pass);
    const std::string broken = files.write("first.vhd", "entity first is\n  port (;\nend;");
    EXPECT_THAT(files.refusal(toml), HasSubstr("GHDL refuses the design:\n" + broken + ":2:"));
}

TEST(netlist, is_read_from_the_json_of_newer_verilators) {
    const designs::netlist units = designs::read_json_netlist(R"json({"modulesp": [
        {"type": "MODULE", "addr": "(A)", "origName": "top", "stmtsp": [
          {"type": "VAR", "name": "N", "varType": "GPARAM", "valuep": [{"name": "32'shffffffff"}]},
          {"type": "VAR", "name": "a", "direction": "INPUT", "dtypep": "(B)"}]}],
      "miscsp": [{"typesp": [
        {"type": "UNPACKARRAYDTYPE", "addr": "(B)", "declRange": "[1:2]", "refDTypep": "(C)"},
        {"type": "REFDTYPE", "addr": "(C)", "refDTypep": "(D)"},
        {"type": "BASICDTYPE", "addr": "(D)", "keyword": "logic", "range": "4:0"}]}]})json");
    EXPECT_THAT(units.at(0).parameters, ElementsAre(Pair("N", "-1")));
    EXPECT_EQ(units[0].nets.at(0).direction, "input");
    EXPECT_EQ(units[0].nets[0].type.value_or(designs::shape{}).width(), 10);
}

TEST(tools, are_blamed_for_their_own_failures) {
    const workspace files;
    files.write("first.sv", "module first; endmodule");
    const std::string toml = in_order("first.sv", "signals = {request = 'r', grant = 'g'}");
    const std::string path = std::getenv("PATH");
    setenv("PATH", (files.folder().string() + ':' + path).c_str(), 1);
    for (const char* fault : {"echo '<verilator_xml>' > Vdesign.xml", "kill -9 $$",
                              "echo '%Error: Internal Error: a.sv:1'; exit 1"}) {
        const std::string tool = files.write(
            "verilator_bin",
            fmt::format("#!/bin/sh\n[ $1 = --version ] && exec echo Verilator 5.006\n{}\n", fault));
        fs::permissions(tool, fs::perms::owner_all);
        EXPECT_THAT([&] { files.check(toml); },
                    testing::ThrowsMessage<std::runtime_error>(HasSubstr("Verilator failed")));
    }
    setenv("PATH", path.c_str(), 1);
}

// As on two machines, whose locks do not see each other.
TEST(cache, lets_builds_of_one_design_overlap) {
    const std::string entry = "test-" + designs::fingerprint(workspace{}.folder().string());
    const fs::path folder = designs::cache_folder() / entry;
    designs::write_bytes(designs::build_draft{entry}.folder() / "gone", "");
    fs::create_directories(folder / "draft-elsewhere");
    fs::create_directories(folder / "done");
    designs::write_bytes(folder / "done" / "file", "theirs");
    {
        const designs::build_draft draft{entry};
        designs::write_bytes(draft.folder() / "file", "ours");
        EXPECT_EQ(designs::read_bytes(draft.publish("done", {"file"}) / "file"), "theirs");
    }
    EXPECT_TRUE(fs::exists(folder / "draft-elsewhere"));
    EXPECT_THAT(designs::builds_of(entry), ElementsAre(folder / "done"));
    fs::remove_all(folder);
}

}  // namespace
}  // namespace crosspoint::check
