#include "check/prove/prove.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <bit>
#include <random>

#include "check/prove/netlist.hpp"
#include "check/prove/unprovable.hpp"
#include "check/tools/yosys.hpp"
#include "tests/check/proof_support.hpp"

namespace crosspoint::check::prove {
namespace {

using testing::AllOf;
using testing::HasSubstr;

TEST(proof_words, compute_as_integers_do) {
    circuit logic;
    const word a = inputs(logic, 5);
    const word b = inputs(logic, 5);
    const word sum = plus(a, b);
    const word more = tally(a, 3);
    const word first = lowest(a);
    const word ranged = input_between(logic, 3, 10, 5);
    const net small = is_below(a, 13);
    const net equal = same(a, b);
    const net third = memory{logic}.exceeds(a[0], b[0] & b[1] & b[2], 2);
    const net far = memory{logic}.exceeds(net{true}, net{false}, 300);
    playback played{logic};
    std::mt19937 draws{1};
    std::uint64_t events = 0;
    for (int step = 0; step < 400; ++step) {
        std::vector<std::uint32_t> high;
        for (std::uint32_t node = 0; node < logic.nodes().size(); ++node) {
            if (logic.nodes()[node].is == circuit::kind::input && draws() % 2 != 0)
                high.push_back(node);
        }
        played.step(high);
        const std::uint64_t x = number_in(played, a);
        const std::uint64_t y = number_in(played, b);
        EXPECT_EQ(number_in(played, sum), (x + y) % 32);
        EXPECT_EQ(number_in(played, more), (1U << std::min(std::popcount(x), 3)) - 1);
        EXPECT_EQ(number_in(played, first), x & -x);
        EXPECT_THAT(number_in(played, ranged), AllOf(testing::Ge(3), testing::Le(10)));
        EXPECT_EQ(played[small], x < 13);
        EXPECT_EQ(played[equal], x == y);
        EXPECT_EQ(played[third], x % 2 == 1 && events >= 2);
        EXPECT_EQ(played[far], step == 300);
        events = y % 8 == 7 ? 0 : events + x % 2;
    }
}

TEST(proof_netlist, refuses_what_is_not_gates_and_flip_flops) {
    const auto reason = [](const std::string& lines) -> std::string {
        try {
            const netlist gates{".model m\n.inputs a\n.outputs y\n" + lines + "\n.end\n"};
            return "";
        } catch (const unprovable& beyond) {
            return beyond.what();
        }
    };
    EXPECT_EQ(reason(".names a y\n0 1"), "");
    EXPECT_THAT(reason(".names a z y\n11 1\n.names y z\n1 1"), HasSubstr("loop"));
    EXPECT_THAT(reason(".latch a y 2"), HasSubstr("latch"));
    EXPECT_THAT(reason(".subckt ram A=a Y=y"), HasSubstr("not made of gates"));
    EXPECT_THAT(reason(".names a y\n1 1\n.names a y\n0 1"), HasSubstr("several drivers"));
}

// A proof is tried only if the netlist gives Verilator's grants on 2,000 random steps.
TEST(proof, divides_integers_by_constants_as_verilog_does) {
    const workspace files;
    files.write("divides.sv", R"(
        module divides (input logic [31:0] x, input logic [3:0] req, output logic [3:0] gnt);
          int rest, quotient;
          assign rest = $signed(x) % 5;
          assign quotient = $signed(x) / 6;
          assign gnt = req & {^rest, ^quotient, ^(x % 8), ^(x / 1000)};
        endmodule)");
    const check_result result = proved_alone(files, R"(kind = "arbiter"
        ports = 4
        grants = 4
        files = ["divides.sv"]
        top = "divides"
        vary.x = true
        signals = {request = "req", grant = "gnt"})");
    EXPECT_EQ(not_proved(result), "");
}

std::string hidden_fault(int fault, const std::string& keys = "") {
    return fmt::format(R"(kind = "arbiter"
        ports = 32
        files = ["rtl/hidden_faults.sv"]
        top = "hidden_faults"
        tie.fault = {}
        {}
        signals = {{clock = "clk", reset = "!rst_n", request = "req", grant = "gnt", grant-index = "index", acknowledge = "take"}})",
                       fault, keys);
}

TEST(proof, refutes_each_fault_that_needs_two_particular_request_words) {
    const workspace files;
    const std::vector<std::string> broken{"single-grant", "grant-has-request", "work-conserving",
                                          "index-matches-grant"};
    for (int fault = 1; fault <= 4; ++fault) {
        const std::string toml = hidden_fault(fault, "promises = ['work-conserving']");
        const std::string& name = broken[fault - 1];
        EXPECT_EQ(failed(files.check(toml, 20'000)), "")
            << "the simulation was meant to miss " << name;
        const check_result result = proved_alone(files, toml);
        EXPECT_EQ(proof_of(result, name), "refuted");
        EXPECT_EQ(result.outcome, tb::verdict::fail);
        EXPECT_TRUE(replays(result, name));
        if (fault > 1) {
            EXPECT_EQ(proof_of(result, "single-grant"), "proved");
        }
    }
}

TEST(proof, gives_the_exact_wait_of_a_round_robin_with_32_ports) {
    const workspace files;
    const designs::user_design design{
        designs::read_arbiter_file(files.write("a.toml", hidden_fault(0, "max-wait = 31")))};
    const check_result result = check_and_prove(design, {.random_steps = 1000}, {.seconds = 300});
    EXPECT_EQ(not_proved(result), "");
    EXPECT_EQ(result.at("starvation-free").proof.value().summary, "the worst wait is exactly 31");
}

TEST(proof, finds_the_loop_that_starves) {
    const workspace files;
    const check_result result =
        proved_alone(files, hidden_fault(5, "promises = ['starvation-free']"));
    EXPECT_THAT(result.at("starvation-free").proof.value().summary, HasSubstr("starves for ever"));
    EXPECT_TRUE(replays(result, "starvation-free"));
}

TEST(proof, tries_resets_in_mid_run) {
    const workspace files;
    const check_result result = proved_alone(files, hidden_fault(7));
    EXPECT_EQ(proof_of(result, "single-grant"), "refuted");
    EXPECT_TRUE(replays(result, "single-grant"));
}

TEST(proof, takes_an_x_for_any_value) {
    const check_result result = proved_alone(workspace{}, hidden_fault(6));
    EXPECT_EQ(proof_of(result, "single-grant"), "unknown");
    EXPECT_THAT(result.at("single-grant").proof.value().summary, HasSubstr("through an x"));
}

TEST(proof, is_unknown_when_time_runs_out) {
    const check_result result = proved_alone(workspace{}, hidden_fault(8), {.seconds = 1});
    EXPECT_EQ(proof_of(result, "single-grant"), "unknown");
    EXPECT_NE(result.outcome, tb::verdict::fail);
}

TEST(proof, is_never_vacuous) {
    const workspace files;
    files.write("mute.sv", R"(module mute (input clk, input [1:0] req, output [1:0] gnt);
        assign gnt = 0;
        always @* assume (req[0] && !req[0]);
        endmodule
        module greedy (input clk, input [1:0] req, output [1:0] gnt);
        assign gnt = req;
        always @* assume (req[0] && !req[0]);
        endmodule)");
    const auto proof = [&](const char* top) {
        return proved_alone(files, fmt::format(R"(kind = "arbiter"
            ports = 2
            files = ["mute.sv"]
            top = "{}"
            signals = {{clock = "clk", request = "req", grant = "gnt"}})",
                                               top))
            .at("single-grant")
            .proof.value();
    };
    EXPECT_THAT(proof("mute").summary, HasSubstr("vacuous"));
    EXPECT_EQ(proof("mute").outcome, proof_outcome::unknown);
    EXPECT_EQ(proof("greedy").outcome, proof_outcome::refuted);
}

TEST(proof, stops_where_the_netlist_is_not_the_simulated_design) {
    const workspace files;
    files.write("odd.sv",
                R"(module odd #(parameter EDGE = 0) (input clk, input [1:0] req, output [1:0] gnt);
        reg turn = 0;
        if (EDGE) always @(negedge clk) turn <= !turn; else always @(posedge clk) turn <= !turn;
        `ifdef SYNTHESIS
        assign gnt = req & {turn, !turn};
        `else
        assign gnt = req & {!turn, turn};
        `endif
        endmodule)");
    const auto reason = [&](int edge) {
        return proved_alone(files, fmt::format(R"(kind = "arbiter"
            ports = 2
            files = ["odd.sv"]
            top = "odd"
            parameters.EDGE = {}
            signals = {{clock = "clk", request = "req", grant = "gnt"}})",
                                               edge))
            .at("single-grant")
            .proof.value()
            .summary;
    };
    EXPECT_THAT(reason(0), HasSubstr("differ"));
    EXPECT_THAT(reason(1), HasSubstr("the other edge"));
}

std::string example_islip(const std::string& keys) {
    return fmt::format(R"(kind = "scheduler"
        ports = 3
        files = ["examples/islip.sv"]
        top = "islip"
        parameters.N = 3
        promises = ["non-idling", "starvation-free"]
        {}
        signals = {{clock = "clk_i", reset = "!rst_ni", request = "req_i", grant = "gnt_o"}})",
                       keys);
}

TEST(proof, shows_that_islip_needs_its_requests_held) {
    const workspace files;
    const check_result dropped = proved_alone(files, example_islip(""));
    EXPECT_EQ(not_proved(dropped), "starvation-free");
    EXPECT_TRUE(replays(dropped, "starvation-free"));

    const check_result held = proved_alone(files, example_islip("requests-may-drop = false"));
    EXPECT_EQ(held.at("starvation-free").proof.value().summary, "the worst wait is exactly 10");
    const check_result tight =
        proved_alone(files, example_islip("requests-may-drop = false\nmax-wait = 9"));
    EXPECT_EQ(not_proved(tight), "starvation-free");
    EXPECT_TRUE(replays(tight, "starvation-free"));
}

TEST(proof, of_equivalence_tells_a_mirror_image_from_the_design) {
    const workspace files;
    const std::string toml = example_islip("requests-may-drop = false");
    const auto against = [&](const std::string& other) {
        return proved_alone(
            files, toml.substr(0, toml.find("promises")) + toml.substr(toml.find("signals")),
            {.equivalent_to = other});
    };
    EXPECT_EQ(proof_of(against("islip"), "equivalent"), "proved");
    const check_result mirrored = against("drrm");
    EXPECT_EQ(proof_of(mirrored, "equivalent"), "refuted");
    const check_result again =
        check_and_prove(designs::user_design{mirrored.subject},
                        {.replay = mirrored.at("equivalent").replay_file, .out = files.folder()},
                        {.equivalent_to = "drrm"});
    EXPECT_EQ(failed(again), "equivalent");
    EXPECT_THROW(against("serena"), std::invalid_argument);
}

TEST(proof, of_a_built_in_is_unknown) {
    const check_result result =
        proved_alone(workspace{}, "kind = 'arbiter'\nports = 2\nbuilt-in = 'round-robin'");
    EXPECT_THAT(result.at("single-grant").proof.value().summary, HasSubstr("only RTL"));
}

TEST(proof, says_what_to_install_for_systemverilog_or_reads_it) {
    const workspace files;
    files.write("rich.sv", R"(module rich (input logic req[1:0][0:1], output logic [3:0] gnt);
        wire [3:0] flat = {req[1][1], req[1][0], req[0][1], req[0][0]};
        assign gnt = flat & -flat;
        endmodule)");
    const std::string toml = R"(kind = "arbiter"
        ports = 4
        files = ["rich.sv"]
        top = "rich"
        signals = {request = "req", grant = "gnt"})";
    if (reads_all_systemverilog()) {
        EXPECT_EQ(not_proved(proved_alone(files, toml)), "");
        return;
    }
    EXPECT_THAT([&] { proved_alone(files, toml); },
                testing::ThrowsMessage<std::invalid_argument>(
                    AllOf(HasSubstr("rich.sv:1"), HasSubstr("install-yosys"))));
}

}  // namespace
}  // namespace crosspoint::check::prove
