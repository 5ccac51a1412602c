#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/check/proof_support.hpp"

namespace crosspoint::check {
namespace {

std::string packet_mux_with(int fault) {
    return fmt::format(R"(kind = "arbiter"
        ports = 3
        files = ["rtl/provable_streams.sv"]
        top = "packet_mux"
        promises = ["work-conserving", "starvation-free", "fair"]
        priorities = [0, 1, 1]
        requests-may-drop = false
        hold = "until-acknowledged"
        tie.fault = {}
        signals = {{clock = "clk", reset = "rst", request = "valid", grant = "ready", last = "last", ready = "out_ready", grant-valid = "out_valid", data-in = "data", data-out = "out_data"}})",
                       fault);
}

TEST(stream_proof, of_a_packet_multiplexer_holds_and_each_monitor_can_fail) {
    const workspace files;
    EXPECT_EQ(not_proved(proved_alone(files, packet_mux_with(0))), "");
    int fault = 0;
    for (const char* broken : {"grant-held", "packets-whole", "data-intact", "priority-order"}) {
        const check_result result = proved_alone(files, packet_mux_with(++fault));
        EXPECT_EQ(proof_of(result, broken), "refuted") << broken;
        EXPECT_TRUE(replays(result, broken)) << broken;
    }
}

streams::switch_result proved_switch(const workspace& files, const std::string& file) {
    return prove::check_and_prove(
        std::make_shared<designs::stream_design>(designs::read_switch_file(file)),
        {.random_steps = 1000, .out = files.folder()}, {.seconds = 120});
}

streams::switch_result small_switch_with(const workspace& files, int fault) {
    const std::string file = files.write("switch.toml", fmt::format(R"(kind = "switch"
        ports = 2
        outputs = 2
        files = ["rtl/provable_streams.sv"]
        top = "small_switch"
        promises = ["packets-whole"]
        tie.fault = {}
        signals = {{clock = "clk", reset = "!rst_n", in-valid = "in_valid", in-ready = "in_ready", in-data = "in_data", in-last = "in_last", in-destination = "in_dest", out-valid = "out_valid", out-ready = "out_ready", out-data = "out_data", out-last = "out_last"}})",
                                                                    fault));
    return proved_switch(files, file);
}

TEST(stream_proof, finds_the_one_word_that_a_switch_mishandles) {
    const workspace files;
    EXPECT_EQ(proof_of(small_switch_with(files, 1), "output-stable"), "refuted");
    for (int fault = 2; fault <= 4; ++fault) {
        const streams::switch_result result = small_switch_with(files, fault);
        EXPECT_EQ(result.outcome, tb::verdict::fail) << fault;
        EXPECT_NE(proof_of(result, fault == 2 ? "data-intact" : "delivered-once"), "proved")
            << fault;
    }
}

TEST(stream_proof, refutes_a_rare_standstill_and_a_valid_that_waits_for_ready) {
    const workspace files;
    for (const int fault : {1, 2}) {
        const std::string file = files.write("stage.toml", fmt::format(R"(kind = "switch"
            ports = 1
            outputs = 1
            files = ["rtl/provable_streams.sv"]
            top = "slow_stage"
            max-latency = 10
            tie.fault = {}
            signals = {{clock = "clk", reset = "rst", in-valid = "in_valid", in-ready = "in_ready", in-data = "in_data", out-valid = "out_valid", out-ready = "out_ready", out-data = "out_data"}})",
                                                                       fault));
        EXPECT_EQ(proof_of(proved_switch(files, file), "deadlock-free"), "refuted") << fault;
    }
}

}  // namespace
}  // namespace crosspoint::check
