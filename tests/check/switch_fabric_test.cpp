// A user's whole switch as the fabric of a run.

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/check/support.hpp"
#include "tests/check/switch_files.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::check {
namespace {

using tb::verdict;
using testing::HasSubstr;

class SwitchFile : public testing::Test {
protected:
    std::string words_for(const std::string& toml, const std::string& more) const {
        return fmt::format("switch-file={} {}", user.write("design.toml", toml), more);
    }
    tb::result run(const std::string& toml, const std::string& more) const {
        return tb::run(tb::scenario_of(words_for(toml, more)));
    }

    workspace user;
};

TEST_F(SwitchFile, IsHeldToTheHeadOfLineValueWhenSaturated) {
    const tb::result good = run(example_switch(), "traffic=saturated duration=50000");
    EXPECT_EQ(good.subject.count("ports"), 4);
    EXPECT_EQ(good.outcome, verdict::pass) << tb::failures_of(good);
    EXPECT_TRUE(tb::agrees(good, "throughput", 0.6552));
    const tb::result idling = run(mutant_switch(11), "traffic=saturated duration=50000");
    EXPECT_EQ(idling.at("throughput").outcome, verdict::fail);
}

TEST_F(SwitchFile, HasTheDelayOfItsReferenceAndItsPipeline) {
    const std::string traffic = "load=0.5 warmup=1000 duration=50000 controls=off";
    const tb::result own = run(example_switch(), traffic);
    EXPECT_EQ(own.outcome, verdict::pass) << tb::failures_of(own);
    EXPECT_EQ(own.figures.at("pipeline_delay"), 1);
    EXPECT_EQ(own.at("delay").expected->kind, tb::oracle_kind::reference);
    // It is that fabric, cycle for cycle, and then a register.
    const tb::result fifo =
        tb::simulate(tb::scenario_of("fabric=fifo ports=4 arbiter=round-robin " + traffic));
    EXPECT_NEAR(own.at("delay").simulated->value, fifo.at("delay").simulated->value + 1, 1e-3);
    EXPECT_EQ(run(mutant_switch(10), traffic).outcome, verdict::fail);
}

TEST_F(SwitchFile, RunsUnderAnyTrafficOnBothEngines) {
    for (const char* traffic :
         {"load=0.6 pattern=diagonal", "traffic=saturated", "traffic=periodic frame=6",
          "traffic=packets packet-length=5 load=0.4", "load=0.3 output-ready=0.6",
          "traffic=self-similar load=0.3 hurst=0.7"}) {
        EXPECT_TRUE(tb::engines_agree(
            words_for(example_switch(), fmt::format("{} warmup=0 duration=1200", traffic))));
    }
    const tb::result recorded =
        run(example_switch(), "traffic=trace load=0.2 trace=examples/traces/incast.csv");
    EXPECT_EQ(tb::failures_of(recorded), "");
    EXPECT_GT(recorded.run->counts.offered, 0);
    EXPECT_EQ(recorded.run->counts.delivered, recorded.run->counts.offered);
}

TEST_F(SwitchFile, NeedsNoDataAndNoOrderOfHandshakes) {
    for (const char* signals :
         {"ports = 3\n[signals]\nin-valid = 'vld'\nin-ready = 'buffered_rdy'\n"
          "out-valid = 'buffered_vld'",
          "ports = 1\n[signals]\nin-valid = 'vld[0]'\nin-ready = 'wide_rdy'\n"
          "out-valid = 'wide_vld'\nin-data = 'wide_in'\nout-data = 'wide_out'"}) {
        const tb::result halved =
            run(fmt::format("kind = 'switch'\nfiles = ['rtl/partial_switches.sv']\n"
                            "top = 'partial_switches'\n{}\nout-ready = 'out_rdy'\n"
                            "clock = 'clk'\nreset = 'rst'",
                            signals),
                "traffic=saturated warmup=100 duration=6000");
        EXPECT_EQ(tb::failures_of(halved), "");
        // Each takes two cycles for a beat.
        EXPECT_NEAR(halved.at("throughput").simulated->value * halved.subject.count("ports"), 0.5,
                    1e-3);
    }
}

TEST_F(SwitchFile, FailsARunInWhichABeatGoesWrong) {
    for (const std::size_t fault : {1, 3, 4, 5}) {
        const tb::result outcome = run(mutant_switch(fault), "load=0.3 output-ready=0.5");
        EXPECT_THAT(tb::failures_of(outcome), HasSubstr("the next of no flow")) << fault;
    }
}

TEST_F(SwitchFile, RefusesWhatDoesNotFitIt) {
    EXPECT_THAT(tb::refusal_of(words_for(example_switch(), "load=0.1 ports=5")),
                HasSubstr("is made for 4"));
    EXPECT_THAT(tb::refusal_of(words_for(example_switch(), "load=0.1 fabric=voq")),
                HasSubstr("`switch-file` does not apply"));
    EXPECT_THAT(tb::refusal_of(words_for(example_switch(), "load=0.1 buffer=4")),
                HasSubstr("`buffer` does not apply"));
    EXPECT_THAT(tb::refusal_of("fabric=rtl load=0.1"), HasSubstr("`switch-file` is required"));
    EXPECT_THAT(tb::refusal_of("switch-file=examples/rtl/pim.toml load=0.1"), HasSubstr("kind"));
}

}  // namespace
}  // namespace crosspoint::check
