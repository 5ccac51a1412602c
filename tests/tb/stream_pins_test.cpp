#include <crosspoint/tb/recipe.hpp>

#include <gmock/gmock.h>

#include <set>

#include "rtl_models/pins/recipe_terms.hpp"
#include "tests/tb/stream_platform.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

rtl::switch_recipe recipe(const std::string& words) {
    return recipe_of(scenario_of(words + " load=0.5").written());
}

struct one_switch : stream_platform {
    word_switch tested;

    explicit one_switch(const rtl::switch_recipe& made, const rtl::stream_options& options = {},
                        const char* name = "tested")
        : tested(name, made, options) {
        tested.bind_clock(clock, reset);
        attach(tested, tested);
        destinations = made.outputs();
        restart(!options.reset_active_low);
    }
};

const std::string lossless = " flow-control=backpressure";

class EverySwitchBehindPins : public testing::TestWithParam<std::string> {};

TEST_P(EverySwitchBehindPins, DeliversEachWordOnceAndInOrderToSinksThatStall) {
    const rtl::switch_recipe made = recipe(GetParam());
    one_switch bench(made);
    bench.packet_length = 3;
    // A sink may wait for valid before it raises ready.
    bench.is_ready = [&](unsigned lane) { return bench.sinks[lane].valid && bench.chance(0.6); };
    bench.run(300);
    bench.drain(1500);

    EXPECT_GT(bench.sent.size(), 50U);
    EXPECT_EQ(bench.by_flow(bench.received), bench.by_flow(bench.sent));
    EXPECT_EQ(bench.unstable_beats, 0U);
    EXPECT_EQ(bench.tested.dropped(), 0U);
    for (const seen_beat& each : bench.received) {
        EXPECT_EQ(each.source, each.sender() / made.classes());
        EXPECT_EQ(each.lane,
                  bench.tested.output_lane(each.destination, each.sender() % made.classes()));
    }
}

INSTANTIATE_TEST_SUITE_P(
    , EverySwitchBehindPins,
    testing::Values(
        "ports=1 buffer=1" + lossless, "ports=5 scheduler=pim buffer=2" + lossless,
        "ports=67 outputs=3 buffer=1" + lossless, "ports=4 latency=2 buffer=3" + lossless,
        "ports=4 speedup=2 buffer=2 output-buffer=2" + lossless, "ports=3",
        "fabric=fifo ports=3 outputs=5 buffer=2 round-trip=4" + lossless,
        "fabric=bifurcated ports=4 queues=2 buffer=2" + lossless,
        "fabric=output ports=7 buffer=0" + lossless,
        "fabric=buffered-crossbar ports=3 buffer=1 round-trip=2" + lossless,
        "fabric=butterfly ports=8 buffer=1" + lossless,
        "fabric=clos ports=9 radix=3 element=fifo buffer=2" + lossless,
        "fabric=shared ports=5 buffer=6 sharing=dynamic" + lossless,
        "fabric=shared ports=3 buffer=9 class-shares=0.5,0.5" + lossless,
        "fabric=output ports=3 buffer=1 class-shares=0.2,0.3,0.5 service=weighted" + lossless,
        "ports=3 buffer=2 class-shares=0.5,0.5" + lossless, "fabric=load-balanced ports=5"));

TEST(StreamPins, CopyAMulticastWordToEachOfItsOutputs) {
    for (const std::string fabric : {"fifo", "voq", "output", "shared"}) {
        one_switch bench(recipe(("ports=4 fanout=2 buffer=3 fabric=" + fabric).append(lossless)),
                         {.route = [](std::uint32_t to) {
                             return std::vector{to, (to + 1) % 4};
                         }});
        bench.is_ready = [&](unsigned /*lane*/) { return bench.chance(0.6); };
        bench.run(200);
        bench.drain(300);
        std::multiset<std::pair<std::uint64_t, unsigned>> due;
        std::multiset<std::pair<std::uint64_t, unsigned>> came;
        for (const seen_beat& each : bench.sent)
            due.insert({{each.data, each.destination}, {each.data, (each.destination + 1) % 4}});
        for (const seen_beat& each : bench.received) came.emplace(each.data, each.lane);
        EXPECT_GT(due.size(), 200U);
        EXPECT_EQ(came, due) << fabric;
    }
}

TEST(StreamPins, AnIdleSwitchTakesOneCycleAndCarriesAWordInEach) {
    one_switch bench(recipe("ports=1 buffer=1" + lossless));
    bench.run(50);
    ASSERT_EQ(bench.sent.size(), 49U);
    ASSERT_EQ(bench.received.size(), 48U);
    for (std::size_t index = 0; index < 48; ++index) {
        EXPECT_EQ(bench.received[index].cycle, bench.sent[index].cycle + 1);
    }
}

TEST(StreamPins, CarryTheHeadOfLineThroughput) {
    one_switch bench(recipe("fabric=fifo ports=2 buffer=2" + lossless));
    bench.run(20'000);
    // Each slot carries 1 or 2 words with equal chance, so the standard error is 0.25 /
    // sqrt(slots).
    EXPECT_NEAR(static_cast<double>(bench.received.size()) / 40'000, 0.75, 4.5 * 0.25 / 141);
}

TEST(StreamPins, StalledSinksStopTheSourcesOnceTheBuffersAreFull) {
    one_switch bench(recipe("fabric=fifo ports=1 buffer=5" + lossless));
    bench.is_ready = [](unsigned /*lane*/) { return false; };
    bench.run(40);
    EXPECT_EQ(bench.sent.size(), 1 + 5 + 1U);  // The buffer, and a register on either side.
}

TEST(StreamPins, AGroupSendsOnAllItsChannels) {
    one_switch bench(recipe("fabric=mctg ports=3 outputs=1 channels=3 buffer=2" + lossless));
    bench.run(102);
    EXPECT_EQ(bench.received.size(), 300U);
    bench.is_ready = [&](unsigned /*lane*/) { return bench.chance(0.5); };
    bench.run(100);
    bench.drain(50);
    std::set<std::uint64_t> words;
    for (const seen_beat& each : bench.received) words.insert(each.data);
    EXPECT_EQ(words.size(), bench.sent.size());
    EXPECT_EQ(bench.received.size(), bench.sent.size());
    EXPECT_EQ(bench.unstable_beats, 0U);
}

TEST(StreamPins, WholePacketsAreNeitherInterleavedNorCutByDrops) {
    one_switch bench(recipe("fabric=output ports=4 buffer=3"), {.whole_packets = true});
    bench.packet_length = 4;
    bench.run(400);
    bench.drain(100);
    EXPECT_GT(bench.tested.dropped(), 0U);
    EXPECT_EQ(bench.received.size() + bench.tested.dropped(), bench.sent.size());
    std::map<unsigned, std::vector<std::uint64_t>> by_output;
    for (const seen_beat& each : bench.received) by_output[each.lane].push_back(each.data);
    ASSERT_EQ(by_output.size(), 4U);
    for (const auto& [output, words] : by_output) {
        for (std::size_t index = 0; index < words.size(); ++index) {
            EXPECT_EQ(words[index], words[index / 4 * 4] / 4 * 4 + index % 4);
        }
    }
}

TEST(StreamPins, WholePacketsCostNoThroughput) {
    one_switch bench(recipe("ports=1 buffer=1" + lossless), {.whole_packets = true});
    bench.packet_length = 8;
    bench.run(209);
    EXPECT_EQ(bench.received.size(), 200U);
}

TEST(StreamPins, ResetRepeatsARunAndNamesSetRandomStreamsApart) {
    const auto history = [](const char* name, bool active_low) {
        one_switch bench(recipe("ports=4 scheduler=pim buffer=2" + lossless),
                         {.reset_active_low = active_low}, name);
        bench.run(100);
        const std::vector<seen_beat> first = bench.received;
        bench.restart(!active_low);
        for (const word_stream& each : bench.sinks) EXPECT_FALSE(each.valid);
        for (const word_stream& each : bench.sources) EXPECT_FALSE(each.ready);
        bench.run(100);
        EXPECT_EQ(bench.received, first);
        return bench.received;
    };
    EXPECT_EQ(history("one", false), history("one", true));
    EXPECT_NE(history("one", false), history("other", false));
}

TEST(StreamPins, TwoSwitchesChainOnOneClock) {
    stream_platform bench;
    word_switch near("near", recipe("ports=5 outputs=2 buffer=2" + lossless),
                     {.route = [](std::uint32_t to) { return std::vector{to % 2}; }});
    word_switch far("far", recipe("fabric=output ports=2 outputs=6 buffer=1" + lossless));
    sc_core::sc_vector<word_stream> between("between", 2);
    for (unsigned lane = 0; lane < 2; ++lane) {
        near.bind_output(lane, between[lane]);
        far.bind_input(lane, between[lane]);
    }
    near.bind_clock(bench.clock, bench.reset);
    far.bind_clock(bench.clock, bench.reset);
    bench.attach(near, far);
    bench.restart();
    bench.destinations = 6;
    bench.is_ready = [&](unsigned /*lane*/) { return bench.chance(0.3); };
    bench.run(500);
    bench.drain(100);

    EXPECT_GT(bench.sent.size(), 300U);
    EXPECT_EQ(bench.by_flow(bench.received), bench.by_flow(bench.sent));
    for (const seen_beat& each : bench.received) EXPECT_EQ(each.lane, each.destination);
}

// Delivers the cells of inputs 0 and 1 a slot late, each under the other's input.
class swapping_fabric final : public rtl::slotted_fabric {
public:
    rtl::slot_outcome run_slot(const rtl::cell_list& offers,
                               const rtl::readiness& /*ready*/) override {
        left_.clear();
        for (const rtl::cell each : std::exchange(held_, offers)) {
            left_.push_back({each.arrival_slot(), 1 - each.input(), each.output(), each.marks()});
        }
        return {none_, left_, none_};
    }

private:
    rtl::cell_list held_, left_, none_;
};

TEST(StreamPins, ASwitchThatWouldSwapPayloadsIsCaught) {
    rtl::switch_recipe::terms faulty{.size = {2, 2}};
    faulty.build = [](std::string_view /*instance*/) {
        return std::make_unique<swapping_fabric>();
    };
    one_switch bench(rtl::switch_recipe(std::make_shared<rtl::switch_recipe::terms>(faulty)));
    EXPECT_THAT([&] { bench.run(50); }, ThrowsMessage<std::exception>(HasSubstr("never entered")));
}

TEST(StreamPins, MistakesAreNamed) {
    EXPECT_THAT([] { recipe("fabric=unslotted"); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("`fabric` must be a slotted one")));
    one_switch bench(recipe("ports=2"));
    bench.destinations = 3;
    EXPECT_THAT([&] { bench.run(50); },
                ThrowsMessage<std::invalid_argument>(HasSubstr("there is no output 2")));
}

}  // namespace
}  // namespace crosspoint::tb
