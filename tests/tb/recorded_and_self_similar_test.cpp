#include <fmt/core.h>
#include <gmock/gmock.h>

#include <crosspoint/traffic/random_stream.hpp>

#include "tb/scenario/kinds.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

// Packets among 4 ports, at whole seconds. At 512 bits a second, a slot of 64 bytes is a second.
struct random_trace {
    struct packet {
        unsigned slot, input, output, bytes;
    };
    explicit random_trace(unsigned longest_bytes) {
        traffic::random_stream random(1, "trace", 0);
        for (unsigned slot = 0; slot < 2000; ++slot) {
            for (unsigned input = 0; input < 4; ++input) {
                if (slot > 0 && random.below(longest_bytes) >= 50) continue;
                const packet made{slot, input, random.below(4), 1 + random.below(longest_bytes)};
                packets.push_back(made);
                text += fmt::format("{},{},{},{}\n", slot, input, made.output, made.bytes);
            }
        }
    }
    std::vector<packet> packets;
    std::string text;
};

/// Each as scenario words, with a small buffer if it has that key.
std::vector<std::string> slotted_fabrics() {
    std::vector<std::string> fabrics;
    for (const fabric_kind& kind : fabric_kinds()) {
        if (kind.slotted == nullptr || kind.name == "rtl") continue;
        const std::string words = "fabric=" + kind.name;
        fabrics.push_back(refusal_of(words + " buffer=3").empty() ? words + " buffer=3" : words);
    }
    return fabrics;
}

TEST(TraceTraffic, DrivesEverySlottedFabricToTheEndOnBothEngines) {
    const random_trace trace(500);
    const traffic::scratch_file file(trace.text);
    std::uint64_t cells = 0;
    for (const auto& packet : trace.packets) cells += (packet.bytes + 47) / 48;
    for (const std::string& fabric : slotted_fabrics()) {
        const std::string words =
            fmt::format("{} ports=4 traffic=trace trace={} cell-size=48 load=0.7", fabric,
                        file.path().string());
        EXPECT_TRUE(engines_agree(words));
        const result outcome = run(scenario_of(words));
        const run_record record = outcome.run.value_or(run_record{});
        EXPECT_EQ(record.counts.offered, cells) << fabric;
        EXPECT_EQ(record.counts.queued, 0U);
        EXPECT_EQ(record.stopped, stop_reason::end_of_traffic);
        EXPECT_EQ(outcome.outcome, verdict::unchecked);
    }
}

TEST(TraceTraffic, OutputQueuesGiveTheDelayOfLindleysRecursion) {
    const random_trace trace(64);
    const traffic::scratch_file file(trace.text);
    std::vector<unsigned> free_from(4);
    double waited = 0;
    for (const auto& packet : trace.packets) {
        const unsigned departure = std::max(packet.slot, free_from[packet.output]);
        waited += departure - packet.slot;
        free_from[packet.output] = departure + 1;
    }
    const result outcome = run(scenario_of(
        "fabric=output ports=4 traffic=trace line-rate=512 trace=" + file.path().string()));
    EXPECT_NEAR(outcome.at("delay").simulated.value_or(estimate{}).value,
                waited / static_cast<double>(trace.packets.size()), 1e-12);
}

TEST(TraceTraffic, KeysAreChecked) {
    EXPECT_THAT(refusal_of("traffic=trace"), HasSubstr("`trace` is required"));
    EXPECT_THAT(refusal_of("traffic=trace trace=absent.pcap"),
                HasSubstr("absent.pcap: cannot be opened"));
    EXPECT_THAT(refusal_of("traffic=trace trace=x line-rate=1e9 load=0.5"),
                HasSubstr("`load` does not apply"));
}

TEST(SelfSimilarTraffic, DrivesEverySlottedFabricOnBothEngines) {
    for (const std::string& fabric : slotted_fabrics())
        EXPECT_TRUE(engines_agree("ports=4 traffic=self-similar duration=2000 warmup=0 " + fabric));
}

TEST(SelfSimilarTraffic, EachInputCarriesItsOwnLoad) {
    const result outcome =
        run(scenario_of("fabric=output ports=3 traffic=self-similar input-loads=0.2,0.6,0 "
                        "hurst=0.7,0.9,0.8 correlation=0.3 time-scales=2 duration=1000000"));
    EXPECT_EQ(outcome.at("throughput").outcome, verdict::pass);
    const std::vector<double> loads{0.2, 0.6, 0};
    for (std::size_t input = 0; input < loads.size(); ++input) {
        const estimate carried =
            outcome.breakdowns.at(0).rows.at(input).metrics.at(0).simulated.value_or(estimate{});
        EXPECT_NEAR(carried.value, loads[input], 4.5 * carried.standard_error);
    }
}

TEST(SelfSimilarTraffic, AWrongLoadFails) {
    // The standard error is 0.0056, so the two loads are nine of them apart.
    const std::string words =
        "fabric=output ports=8 traffic=self-similar time-scales=2 duration=300000 load=";
    EXPECT_EQ(run_as(scenario_of(words + "0.5"), scenario_of(words + "0.45")).outcome,
              verdict::fail);
}

TEST(SelfSimilarTraffic, ARunThatIsShortBesideTheSlowestBurstsIsInconclusive) {
    // With and without an oracle. At this load, an input's longest bursts are 1.5 million slots
    // apart.
    for (const std::string buffer : {"", " buffer=20"}) {
        const result outcome =
            run(scenario_of("ports=4 traffic=self-similar load=0.1 duration=100000" + buffer));
        EXPECT_EQ(outcome.outcome, verdict::inconclusive);
        for (const metric& each : outcome.metrics)
            EXPECT_EQ(each.outcome, verdict::inconclusive) << each.name;
        EXPECT_THAT(outcome.notes, testing::Contains(HasSubstr("slowest time scale is 3.87e+05")));
    }
}

TEST(SelfSimilarTraffic, OnePortNeedsALongerRunThanTheSwitch) {
    const result outcome =
        run(scenario_of("fabric=fifo ports=8 buffer=20 traffic=self-similar load=0.1 time-scales=2 "
                        "duration=400000"));
    EXPECT_EQ(outcome.outcome, verdict::unchecked);
    EXPECT_EQ(outcome.breakdowns.at(0).rows.at(0).metrics.at(0).outcome, verdict::inconclusive);
}

TEST(SelfSimilarTraffic, InfeasibleKeysAreRefusedWithTheRange) {
    EXPECT_THAT(
        refusal_of("traffic=self-similar hurst=0.92 correlation=0.85"),
        testing::AllOf(HasSubstr("`correlation` 0.85"), HasSubstr("0 < correlation < 0.8386")));
    EXPECT_THAT(refusal_of("traffic=self-similar hurst=1"),
                HasSubstr("`hurst` must lie strictly between"));
    EXPECT_THAT(refusal_of("traffic=self-similar ports=3 hurst=0.7,0.8"),
                HasSubstr("has 2 values"));
}

}  // namespace
}  // namespace crosspoint::tb
