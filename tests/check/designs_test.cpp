#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <cstdlib>
#include <sstream>

#include "designs/devices/rtl_device.hpp"
#include "designs/verilator/cache.hpp"
#include "tests/check/support.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::check {
namespace {

using namespace tb;

using testing::AllOf;
using testing::HasSubstr;

std::uint64_t digest_of(const std::string& words) {
    const result outcome = simulate(scenario_of(words + " warmup=0 duration=1500"));
    EXPECT_EQ(failures_of(outcome), "") << words;
    return outcome.run.value_or(run_record{}).digest;
}

/// One of our examples at another size, without `behaves-like`.
std::string example(const std::string& name, unsigned ports) {
    const bool is_arbiter = name == "round_robin_arbiter";
    return (is_arbiter ? every_promise : scheduler_promises + "requests-may-drop = false\n") +
           fmt::format(R"(kind = "{0}"
        ports = {1}
        files = ["examples/{2}.sv"]
        top = "{2}"
        parameters.N = {1}
        signals = {{clock = "clk_i", reset = "!rst_ni", request = "req_i", grant = "gnt_o"{3}}}
        )",
                       is_arbiter ? "arbiter" : "scheduler", ports, name,
                       is_arbiter ? R"(, acknowledge = "accept_i")" : "");
}

class examples : public testing::TestWithParam<unsigned> {
protected:
    /// Checks it, and returns the scenario keys that run it.
    std::string checked(const std::string& name, const char* key) {
        const check_result result = files_.check(example(name, GetParam()), 10'000);
        EXPECT_EQ(failed(result), "");
        longest_wait_ = result.longest_wait;
        return fmt::format("ports={} {}={}", GetParam(), key, result.subject.path.string());
    }

    workspace files_;
    std::uint64_t longest_wait_ = 0;
};

TEST_P(examples, round_robin_passes_and_matches_systemc) {
    const std::string own = checked("round_robin_arbiter", "arbiter-file");
    EXPECT_EQ(longest_wait_, GetParam() - 1);
    EXPECT_EQ(
        digest_of("fabric=fifo load=0.55 " + own),
        digest_of(fmt::format("fabric=fifo load=0.55 arbiter=round-robin engine=systemc ports={}",
                              GetParam())));
}

TEST_P(examples, islip_passes_and_matches_systemc) {
    const std::string own = checked("islip", "scheduler-file");
    const std::uint64_t model =
        digest_of(fmt::format("load=0.8 scheduler=islip engine=systemc ports={}", GetParam()));
    EXPECT_EQ(digest_of("load=0.8 " + own), model);
    EXPECT_EQ(digest_of("load=0.8 engine=systemc " + own), model);
}

TEST_P(examples, pim_passes_and_meets_its_saturation_throughput) {
    const std::string own = checked("pim", "scheduler-file");
    const double ports = GetParam();
    EXPECT_TRUE(agrees(simulate(scenario_of("traffic=saturated duration=40000 " + own)),
                       "throughput", 1 - std::pow(1 - 1 / ports, ports)));
}

INSTANTIATE_TEST_SUITE_P(ports, examples, testing::Values(1, 2, 3, 5, 8, 16),
                         testing::PrintToStringParamName());

std::string handshake(const std::string& keys, const std::string& signals) {
    return every_promise + fmt::format(R"(kind = "arbiter"
        ports = 3
        files = ["rtl/handshakes.sv"]
        library-dirs = ["examples"]
        top = "handshakes"
        {}
        signals = {{clock = "clk", reset = "!rst_n", request = "req", {}}})",
                                       keys, signals);
}

TEST(rtl, may_give_its_grant_in_any_way_that_the_file_states) {
    const workspace files;
    const auto outcome = [&](const std::string& keys, const std::string& signals) {
        return failed(files.check(handshake(keys, signals), 10'000));
    };
    for (const char* grant :
         {"grant = '!gnt_n'", "grant = 'gnt_unpacked'", "grant = ['gnt0', 'gnt1', 'gnt2']",
          "grant = {name = 'gnt_positional', reversed = true}",
          "grant-index = 'index', grant-valid = 'valid'", "grant = 'gnt', grant-index = 'index'"}) {
        EXPECT_EQ(outcome("", grant), "") << grant;
    }
    const std::string acked = "grant = 'gnt_acked', acknowledge = 'ack'";
    const std::string slow = "grant = 'gnt_slow', start = 'start'";
    for (const char* drop : {"requests-may-drop = true\n", "requests-may-drop = false\n"}) {
        const std::string late = drop + std::string("latency = 1\n");
        EXPECT_EQ(outcome(drop + std::string("latency = 2"), "grant = 'gnt_late'"), "");
        EXPECT_EQ(outcome(late + "hold = 'while-requested'", "grant = 'gnt_held'"), "");
        EXPECT_EQ(outcome(late + "hold = 'until-acknowledged'", acked), "");
        EXPECT_EQ(outcome(late, "grant = 'gnt_enabled', enable = 'en'"), "");
    }
    EXPECT_EQ(outcome("latency = 2\ninterval = 3", slow), "");
    EXPECT_EQ(outcome("latency = 2\ninterval = 2\npower-up = 'random'", slow), "");

    // And fails if the file says otherwise.
    EXPECT_THAT(outcome("", "grant = 'gnt_positional'"), HasSubstr("grant-has-request"));
    EXPECT_THAT(outcome("latency = 1", "grant = 'gnt_late'"), HasSubstr("grant-has-request"));
    EXPECT_THAT(outcome("latency = 1\ninterval = 3", slow), HasSubstr("single-grant"));
    EXPECT_THAT(outcome("", "grant-index = 'wrong_index', grant-valid = 'valid'"),
                HasSubstr("grant-has-request"));
    EXPECT_EQ(outcome("", "grant = 'gnt', grant-index = 'wrong_index'"), "index-matches-grant");
    EXPECT_EQ(outcome("latency = 1", "grant = 'gnt_held'"), "starvation-free fair");
    EXPECT_THAT(outcome("hold = 'while-requested'", "grant = 'gnt'"), HasSubstr("grant-held"));
    EXPECT_THAT(outcome("hold = 'until-acknowledged'", "grant = 'gnt', acknowledge = 'ack'"),
                HasSubstr("grant-held"));
    EXPECT_THAT(outcome("latency = 2\nreset-cycles = 1", "grant = 'gnt_late'"),
                HasSubstr("grant-has-request"));
}

TEST(rtl, may_lay_its_matrices_out_in_any_way) {
    const workspace files;
    const auto digest = [&](const std::string& signals, int latency = 0,
                            const std::string& more = "") {
        const std::string toml = fmt::format(R"(kind = "scheduler"
            ports = 9
            files = ["rtl/layouts.sv"]
            library-dirs = ["examples"]
            top = "layouts"
            latency = {}
            signals = {{clock = "clk", reset = "!rst_n", {}}})",
                                             latency, signals);
        return digest_of(more + " ports=9 load=0.8 scheduler-file=" + files.write("a.toml", toml));
    };
    const std::uint64_t model = digest_of("ports=9 load=0.8 scheduler=islip iterations=2");
    for (const char* grant : {
             "grant = 'gnt_ascending'",
             "grant = {name = 'gnt_backwards', reversed = true}",
             "grant = {name = 'gnt_by_output', transposed = true}",
             "grant = {name = 'gnt_mirrored_rows', reversed = 'outputs'}",
             "grant-index = 'output_of', grant-valid = 'input_matched'",
             "grant-index = {name = 'input_of', transposed = true}, grant-valid = 'output_matched'",
         }) {
        EXPECT_EQ(digest(fmt::format("request = 'req_flat', {}", grant)), model) << grant;
    }
    EXPECT_EQ(digest("request = {name = 'req_by_output', transposed = true}, grant = 'gnt_flat'"),
              model);
    for (const char* engine : {"engine=fast", "engine=systemc"}) {
        EXPECT_EQ(digest("request = 'req_flat', grant = 'gnt_late'", 2, engine),
                  digest_of("ports=9 load=0.8 scheduler=islip latency=2"));
    }
}

TEST(rtl, is_refused_with_the_cause_if_the_file_does_not_fit) {
    const workspace files;
    const auto refusal = [&](const std::string& keys,
                             const std::string& signals = "grant = 'gnt'") {
        return files.refusal(handshake(keys, signals));
    };
    EXPECT_THAT(refusal("", "grant = 'grant'"),
                AllOf(HasSubstr("design.toml:8: signals.grant: handshakes has no output"),
                      HasSubstr("its outputs are: gnt, gnt_n")));
    EXPECT_THAT(refusal("", "grant = 'ack'"), HasSubstr("has no output"));
    EXPECT_THAT(refusal("", "grant = 'index'"),
                HasSubstr("the width of `index` is 2, and with ports = 3 it must be 3"));
    EXPECT_THAT(refusal("", "grant-index = 'valid', grant-valid = 'valid'"), HasSubstr("2 bits"));
    EXPECT_THAT(refusal("", "grant-index = 'index'"), HasSubstr("both `grant-index` and"));
    EXPECT_THAT(refusal("tie.req = 0"), HasSubstr("tie.req: `req` is driven twice"));
    EXPECT_THAT(refusal("tie.ack = 8"), HasSubstr("8 does not fit in 3 bits"));
    EXPECT_THAT(refusal("parameters.M = 1"), HasSubstr("not found in the design: M"));
    EXPECT_THAT(refusal("parameters.'N --help' = 1"), HasSubstr("is no Verilog name"));
    EXPECT_THAT(refusal("latncy = 1"), HasSubstr("design.toml:7: latncy: unknown key"));
    EXPECT_THAT(refusal("latency = -1"), HasSubstr("latency: must be a whole number from 0"));
    EXPECT_THAT(refusal("latency = "), HasSubstr("design.toml:7: "));
    EXPECT_THAT(refusal("include-dirs = ['gone']"), HasSubstr("there is no folder"));
    EXPECT_THAT(refusal("hold = 'until-acknowledged'"), HasSubstr("needs `acknowledge`"));
    EXPECT_THAT(refusal("behaves-like = 'slip'"), HasSubstr("is none of round-robin"));
    EXPECT_THAT(refusal("iterations = 2"), HasSubstr("needs a `behaves-like`"));
    EXPECT_THAT(refusal("built-in = 'pim'"), HasSubstr("files: applies to RTL only"));
    EXPECT_THAT(files.refusal("ports = 2"), HasSubstr("`kind` is missing"));
}

TEST(rtl, needs_verilator_and_says_so) {
    const workspace files;
    const std::string path = std::getenv("PATH");
    setenv("PATH", files.folder().c_str(), 1);
    const std::string message = files.refusal(handshake("", "grant = 'gnt'"));
    setenv("PATH", path.c_str(), 1);
    EXPECT_THAT(message, HasSubstr("needs Verilator"));
}

TEST(rtl, is_rebuilt_just_when_something_that_it_reads_changes) {
    const workspace files("it's $HOME; a name");
    const std::string source = files.write("my design.sv", R"sv(`include "pick.svh"
        module one #(parameter string S = "") (input logic r, output logic g);
            assign g = S == "a $(b)" && `GIVEN ? `PICK : 1'b0;
        endmodule)sv");
    files.write("first/unrelated.svh", "");
    files.write("second/pick.svh", "`define PICK r\n");
    const std::string toml = every_promise + R"toml(kind = "arbiter"
        ports = 1
        files = ["my design.sv"]
        include-dirs = ["first", "second"]
        top = "one"
        parameters.S = "a $(b)"
        defines.GIVEN = "(1 + 1 == 2)"
        signals = {request = "r", grant = "g"})toml";
    const auto outcome = [&] {
        const designs::arbiter_file file =
            designs::read_arbiter_file(files.write("design.toml", toml));
        const bool cached =
            compile_design(file.rtl.value_or(designs::rtl_spec{}).sources).was_cached;
        return fmt::format("{}: {}", cached ? "cached" : "built", failed(files.check(toml, 1000)));
    };
    EXPECT_EQ(outcome(), "built: ");
    EXPECT_EQ(outcome(), "cached: ");
    files.write("second/pick.svh", "`define PICK 1\n");
    EXPECT_EQ(outcome(), "built: grant-has-request");
    files.write("first/pick.svh", "`define PICK r\n");
    EXPECT_EQ(outcome(), "built: ");
    files.write("my design.sv", "module one;\n  assign = ;\nendmodule\n");
    EXPECT_THAT(files.refusal(toml), AllOf(HasSubstr(source + ":2:"), HasSubstr("syntax error")));
}

std::string as_utf16(const std::string& ascii, bool big_endian) {
    std::string bytes = big_endian ? "\xfe\xff" : "\xff\xfe";
    for (const char each : ascii) bytes += big_endian ? std::string{0, each} : std::string{each, 0};
    return bytes;
}

TEST(rtl, may_be_saved_as_windows_saves_it) {
    const workspace files;
    files.write("top.sv", as_utf16("`include \"more/pick.svh\"\r\n`include \"marked.svh\"\r\n"
                                   "module top (input logic r, output logic g);\r\n"
                                   "  part only (.r(`PICK), .g);\r\nendmodule\r\n",
                                   false));
    files.write("more/pick.svh", as_utf16("`define PICK \\\r\n `SAME\r\n", true));
    files.write("marked.svh", "\xef\xbb\xbf// A comment.\r\n`define SAME r\r\n");
    files.write("parts/part.sv", as_utf16("module part (input r, output g);\r\n"
                                          "  assign g = r;\r\nendmodule\r\n",
                                          false));
    const std::string toml = as_utf16(every_promise +
                                          "kind = 'arbiter'\r\nports = 1\r\nfiles = ['top.sv']\r\n"
                                          "library-dirs = ['parts']\r\ntop = 'top'\r\n"
                                          "signals = {request = 'r', grant = 'g'}\r\n",
                                      false);
    EXPECT_EQ(failed(files.check(toml, 1000)), "");
    const std::string broken =
        files.write("parts/part.sv", as_utf16("module part;\r\n  assign = ;\r\n", false));
    EXPECT_THAT(files.refusal(toml), HasSubstr(broken + ":2:"));
}

TEST(plugin, passes_the_check_and_runs_on_both_engines) {
    const workspace files;
    const std::string head = every_promise + "kind = 'scheduler'\nports = 3\n";
    const check_result result =
        files.check(fmt::format("{}plugin = '{}'", head, CROSSPOINT_EXAMPLE_PLUGIN), 5000);
    EXPECT_EQ(result.outcome, tb::verdict::pass);
    EXPECT_TRUE(engines_agree("ports=3 load=0.8 duration=1000 scheduler-file=" +
                              result.subject.path.string()));
    EXPECT_THAT(files.refusal(head + "plugin = 'design.toml'"), HasSubstr("cannot load"));
}

TEST(own_scheduler, is_held_to_the_oracles_that_it_claims) {
    const workspace files;
    const auto outcome = [&](const char* name, const char* like) {
        const std::string file =
            files.write("a.toml", fmt::format("kind = 'scheduler'\nports = 4\nbuilt-in = '{}'\n"
                                              "behaves-like = '{}'\nlatency = 2",
                                              name, like));
        return run(scenario_of("ports=4 traffic=saturated scheduler-file=" + file)).outcome;
    };
    EXPECT_EQ(outcome("pim", "pim"), tb::verdict::pass);
    EXPECT_EQ(outcome("rrm", "islip"), tb::verdict::fail);
    const std::string file = (files.folder() / "a.toml").string();
    EXPECT_THAT(refusal_of("ports=5 scheduler-file=" + file), HasSubstr("is made for 4"));
    EXPECT_THAT(refusal_of("ports=4 scheduler=pim scheduler-file=" + file),
                HasSubstr("`scheduler` does not apply"));
}

TEST(memory_files, replay_on_the_rtl_bit_for_bit) {
    const workspace files;
    const designs::arbiter_file file =
        designs::read_arbiter_file(files.write("a.toml", example("islip", 3)));
    designs::rtl_device design{
        std::make_shared<designs::rtl_design>(file.rtl.value_or(designs::rtl_spec{}), file.terms),
        1};
    for (const std::string engine : {"fast", "systemc"}) {
        run(scenario_of("ports=3 scheduler=islip load=0.8 duration=900 engine=" + engine),
            {.readmemh_folder = files.folder() / engine, .readmemh_cycles = 500});
        std::istringstream requests{designs::read_bytes(files.folder() / engine / "requests.hex")};
        std::istringstream grants{designs::read_bytes(files.folder() / engine / "grants.hex")};
        design.power_up();
        int cycles = 0;
        std::size_t granted = 0;
        for (std::string request, grant; getline(requests, request) && getline(grants, grant);) {
            if (request.starts_with("//")) continue;
            const auto bits = [](const std::string& hex) {
                return requester_set(9, std::stoul(hex, nullptr, 16));
            };
            ASSERT_EQ(design.step(bits(request), false, false).grant, bits(grant)) << cycles;
            granted += bits(grant).count();
            ++cycles;
        }
        EXPECT_EQ(cycles, 500);
        EXPECT_GT(granted, 1000);
    }
}

}  // namespace
}  // namespace crosspoint::check
