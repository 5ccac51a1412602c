#include "tb/unslotted/switch_config.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "tb/bands/unslotted_models.hpp"
#include "tb/run.hpp"
#include "tb/unslotted/packet_bench.hpp"
#include "tests/analytical/unslotted_cases.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::tb {
namespace {

namespace cases = unslotted_cases;
using testing::HasSubstr;
using traffic::scratch_file;

scenario unslotted(const std::string& words) {
    return scenario_of("fabric=unslotted " + words);
}

// Long enough for about this many packets.
scenario from_shape(const cases::shape& shape, double packets) {
    std::string words = fmt::format("ports={} outputs={} planes={} warmup=3000 duration={:.0f} ",
                                    shape.ports, shape.outputs, shape.planes,
                                    packets / (shape.ports * (shape.load > 0 ? shape.load : 0.8)));
    words += shape.load > 0 ? fmt::format("load={}", shape.load) : "traffic=saturated";
    if (shape.buffer > 0) words += fmt::format(" buffer={}", shape.buffer);
    if (shape.hotspot != 1) words += fmt::format(" pattern=hotspot hotspot={}", shape.hotspot);
    return unslotted(words);
}

testing::AssertionResult confirms(const result& outcome, const std::string& name,
                                  oracle_kind kind) {
    const metric& found = outcome.at(name);
    const bool is_confirmed =
        found.outcome == verdict::pass && found.expected && found.expected->kind == kind;
    return testing::AssertionResult(is_confirmed && outcome.outcome == verdict::pass)
           << name << " is " << to_string(found.outcome) << ": " << found.reason << '\n'
           << failures_of(outcome);
}

TEST(UnslottedRun, AgreesWithTheExactCases) {
    for (const auto& known : cases::exact_saturated) {
        const result outcome = run(from_shape(known.fabric, 4e5));
        EXPECT_TRUE(agrees(outcome, "throughput", known.throughput));
        EXPECT_TRUE(confirms(outcome, "throughput", oracle_kind::exact));
    }
    for (const auto& known : cases::exact_solved) {
        const result outcome = run(from_shape(known.fabric, 2e6));
        EXPECT_TRUE(agrees(outcome, "loss", known.loss));
        EXPECT_TRUE(agrees(outcome, "delay", known.delay));
        EXPECT_TRUE(confirms(outcome, "loss", oracle_kind::exact));
    }
}

TEST(UnslottedRun, AgreesWithAnIndependentSimulatorAndWithTheBands) {
    for (const auto& known : cases::simulated) {
        const result outcome = run(from_shape(known.fabric, 1.5e6));
        SCOPED_TRACE(fmt::format("case {}", &known - cases::simulated.data()));
        EXPECT_EQ(failures_of(outcome), "");
        for (const auto& [name, reference] : {std::pair{"throughput", known.throughput},
                                              {"delay", known.delay},
                                              {"blocking_delay", known.blocking_delay},
                                              {"loss", known.loss}}) {
            if (reference.error > 0)
                EXPECT_TRUE(agrees(outcome, name, reference.value, reference.error));
        }
        const std::optional<oracle>& delay = outcome.at("delay").expected;
        EXPECT_TRUE(delay && delay->accept);
    }
}

// The paper gives no errors. Its rounding to four decimals is the least that they can be.
TEST(UnslottedRun, ReproducesThePapersSimulatedLosses) {
    for (const auto& cell : cases::loss_tables) {
        SCOPED_TRACE(fmt::format("cell {}", &cell - cases::loss_tables.data()));
        EXPECT_TRUE(agrees(simulate(from_shape(cell.fabric, 2e6)), "loss", cell.simulated, 3e-5));
    }
}

TEST(UnslottedRun, MatchesExactOraclesForEveryFeature) {
    for (const char* words : {
             "ports=3 buffer=3 arbiter=random input-loads=0.2,0.5,0.9",
             "ports=3 outputs=2 buffer=2 arbiter=round-robin input-loads=0.2,0.5,0.9",
             "ports=3 outputs=2 buffer=3 planes=2 arbiter=round-robin pattern=diagonal load=0.9",
             "ports=3 buffer=4 speedup=1.5 output-rates=0.5,1,2 pattern=log-diagonal",
             "ports=70 outputs=33 buffer=1 pattern=hotspot hotspot=5",
             "ports=5 planes=5 load=0.7",
             "ports=1 outputs=2 output-rates=1,3 lengths=imix load=0.8",
             "ports=1 lengths=fixed load=0.6",
             "ports=1 buffer=20 traffic=self-similar time-scales=1 load=0.4",
             "ports=2 planes=2 traffic=self-similar time-scales=1 load=0.4",
         }) {
        EXPECT_TRUE(
            confirms(run(unslotted(fmt::format("{} precision=0.02 max-duration=1000000", words))),
                     "delay", oracle_kind::exact))
            << words;
    }
    for (const char* words :
         {"ports=8 lengths=fixed speedup=2", "ports=7 pattern=diagonal arbiter=random",
          "ports=5 outputs=3 output-rates=1,2,4 planes=2", "ports=1 lengths=imix"}) {
        EXPECT_TRUE(confirms(run(unslotted(fmt::format("{} traffic=saturated", words))),
                             "throughput", oracle_kind::exact))
            << words;
    }
}

TEST(UnslottedRun, BandsHoldOffTheirGrids) {
    traffic::random_stream stream(1, "unslotted bands", 0);
    for (const calibrated_model& model : unslotted_approximations()) {
        for (int done = 0; done < 3;) {
            std::optional<settings> written = model.scenario_at(draw_point(model, stream));
            if (!written) continue;
            written->set("model", model.choice).set("seed", std::to_string(++done));
            written->erase("max-duration").set("duration", "40000");
            EXPECT_EQ(failures_of(run(scenario(*written))), "") << model.name << ' ' << done;
        }
    }
}

TEST(UnslottedRun, AFasterFabricLeavesTheOutputQueuedDelay) {
    // One input and one output: whatever the speedup, the line is an M/M/1 queue.
    EXPECT_TRUE(agrees(simulate(unslotted("ports=1 speedup=3 load=0.5")), "total_delay", 2));
    EXPECT_TRUE(agrees(simulate(unslotted("ports=1 speedup=3 output-buffer=2 load=0.5")),
                       "total_delay", 2));
    EXPECT_TRUE(confirms(run(unslotted("ports=8 speedup=2 load=0.7")), "total_delay",
                         oracle_kind::lower_bound));
    // With room for one packet, an output is busy for as long as without speedup.
    EXPECT_TRUE(
        agrees(simulate(unslotted("ports=6 outputs=1 speedup=2 output-buffer=1 traffic=saturated")),
               "throughput", 1.0 / 6));

    const result flooded = run(unslotted("ports=4 outputs=2 planes=2 load=0.6"));
    EXPECT_EQ(find_metric(flooded.metrics, "total_delay"), nullptr);
    EXPECT_THAT(flooded.notes, testing::Contains(HasSubstr("no total_delay")));
}

TEST(UnslottedRun, ReportsAnOverload) {
    const result known = run(unslotted("ports=8 load=0.7"));
    EXPECT_EQ(known.stable, false);
    EXPECT_TRUE(confirms(known, "throughput", oracle_kind::exact));
    EXPECT_EQ(find_metric(known.metrics, "delay"), nullptr);
    EXPECT_EQ(run(unslotted("ports=8 load=0.7 lengths=imix")).stable, false);
    EXPECT_EQ(solve(unslotted("ports=4 input-loads=0.1,0.1,0.1,1.5")).stable, false);
    // The paper's model saturates at 0.54, and the switch at 0.571.
    const result early = solve(unslotted("ports=4 load=0.56 model=paper"));
    EXPECT_EQ(early.stable, true);
    EXPECT_THAT(early.notes, testing::Contains(HasSubstr("saturates before")));
}

// With Poisson traffic, none of these delays would exceed 11.
TEST(UnslottedSolve, SettlesWhenBusyPeriodsAreVeryLong) {
    for (const char* words : {"load=0.1 correlation=0.532", "load=0.45 correlation=0.632",
                              "load=0.4 pattern=hotspot"}) {
        const result solved =
            solve(unslotted(fmt::format("model=paper traffic=self-similar {}", words)));
        EXPECT_GT(solved.at("delay").expected.value_or(oracle{}).value, 50) << words;
    }
}

TEST(UnslottedEngines, GiveOneDigest) {
    traffic::random_stream stream(1, "unslotted scenario", 0);
    const auto pick = [&](const std::vector<std::string>& choices) {
        return choices[stream.below(static_cast<unsigned>(choices.size()))] + ' ';
    };
    for (int seed = 0; seed < 120; ++seed) {
        std::string words = fmt::format("fabric=unslotted warmup=0 duration=300 seed={} ", seed);
        words += pick({"ports=1", "ports=2", "ports=5", "ports=7 outputs=2", "ports=3 outputs=9",
                       "ports=67"});
        words += pick({"", "buffer=1", "buffer=4"});
        words += pick({"", "arbiter=random", "arbiter=round-robin"});
        words += pick({"", "planes=2", "speedup=1.7", "speedup=2 output-buffer=1",
                       "planes=3 output-buffer=4"});
        words += pick({"load=0.3", "load=1.5", "traffic=saturated", "traffic=self-similar"});
        words += pick({"", "lengths=fixed", "lengths=imix", "lengths=1x0+1x1+1x2"});
        words += pick({"", "pattern=hotspot", "pattern=diagonal"});
        EXPECT_TRUE(engines_agree(words));
    }
}

TEST(UnslottedEngines, KeepTheDigestsOfTheirSeeds) {
    for (const auto& [words, digest] :
         {std::pair<const char*, std::uint64_t>{"ports=9 load=0.45", 0xf5364d3c1a97dd1a},
          {"ports=6 outputs=2 traffic=saturated lengths=fixed arbiter=round-robin",
           0x9de98628bfcc7918},
          {"ports=40 traffic=self-similar buffer=5 planes=2 lengths=imix arbiter=random",
           0x3f00fd77b4ffddad}}) {
        const result outcome = simulate(unslotted(fmt::format("{} warmup=0 duration=2000", words)));
        EXPECT_EQ(outcome.run.value_or(run_record{}).digest, digest) << words;
    }
}

TEST(UnslottedEngines, AgreeWhenEverythingCoincides) {
    traffic::random_stream stream(1, "coincidences", 0);
    // A byte takes a millisecond at this line rate, and the mean length is 2 bytes.
    std::string rows = "time,input,output,length\n";
    for (int row = 0; row < 3000; ++row)
        rows += fmt::format("{}e-3,{},{},{}\n", row / 6 * 4, stream.below(4), stream.below(4),
                            1 + row % 3);
    const scratch_file trace(rows, ".csv");
    for (const char* words :
         {"buffer=2", "arbiter=random buffer=3", "arbiter=round-robin",
          "planes=2 output-buffer=2 arbiter=random", "speedup=2 output-buffer=1 buffer=1"}) {
        EXPECT_TRUE(engines_agree(
            fmt::format("fabric=unslotted ports=4 traffic=trace line-rate=8000 trace={} {}",
                        trace.path().string(), words)));
    }
}

TEST(UnslottedTrace, PlaysEveryPacketAtItsTime) {
    // Transfers take 1. Input 1 is blocked until 1, and its second packet waits behind it until 2.
    const scratch_file trace("time,input,output,length\n0,0,0,1\n0.5,1,0,1\n0.5,1,1,1\n", ".csv");
    const result outcome =
        run(unslotted("ports=2 traffic=trace line-rate=8 trace=" + trace.path().string()));
    EXPECT_EQ(outcome.run.value_or(run_record{}).counts.delivered, 3U);
    EXPECT_DOUBLE_EQ(outcome.at("delay").simulated.value_or(estimate{}).value, (1 + 1.5 + 2.5) / 3);
    EXPECT_DOUBLE_EQ(outcome.at("blocking_delay").simulated.value_or(estimate{}).value, 0.5 / 3);
}

TEST(UnslottedTrace, LendsItsLengths) {
    const scratch_file trace("0 100\n1 300\n2 100\n3 100\n", ".txt");
    const result solved =
        solve(unslotted("ports=1 load=0.5 lengths-from=" + trace.path().string()));
    // E[X²] is 4/3, so the M/G/1 wait is 2/3.
    EXPECT_NEAR(solved.at("delay").expected.value_or(oracle{}).value, 5.0 / 3, 1e-12);
}

result with_fault(const std::string& words, void (*seed_fault)(packet_design&)) {
    const scenario subject = unslotted(words);
    packet_design design{packet_switch_of(subject), packet_switch_of(subject)};
    seed_fault(design);
    return run(subject, *make_packet_simulation(subject, design), predict(subject));
}

TEST(UnslottedFaults, LastBlockedFirstServedIsCaught) {
    const auto in_hardware = [](packet_design& design) {
        design.hardware.order = rtl::grant_order::last_blocked;
    };
    EXPECT_THAT(failures_of(with_fault("load=0.4", in_hardware)), HasSubstr("grant-order"));
    // Theory alone sees it too, with a scoreboard that is in on it.
    const auto unwatched = [](packet_design& design) {
        design.hardware.order = design.rules.order = rtl::grant_order::last_blocked;
    };
    for (const char* words : {"ports=4 buffer=10", "ports=16 load=0.4", "ports=32 load=0.4"})
        EXPECT_EQ(with_fault(words, unwatched).at("delay").outcome, verdict::fail) << words;
}

TEST(UnslottedFaults, OnePlaneTooFewIsCaught) {
    const auto fewer = [](packet_design& design) { --design.hardware.planes; };
    EXPECT_EQ(with_fault("planes=4 traffic=saturated", fewer).at("throughput").outcome,
              verdict::fail);
    EXPECT_EQ(with_fault("planes=2 load=0.4", fewer).at("delay").outcome, verdict::fail);
    EXPECT_EQ(with_fault("planes=4 load=0.7", fewer).outcome, verdict::fail);
}

TEST(UnslottedFaults, TheScoreboardChecksPlanesAndBuffers) {
    const auto more = [](packet_design& design) { ++design.hardware.planes; };
    for (const char* words : {"planes=1", "planes=3"})
        EXPECT_THAT(failures_of(with_fault(words, more)), HasSubstr("no free plane"));
    EXPECT_THAT(failures_of(with_fault("buffer=3",
                                       [](packet_design& design) { design.hardware.buffer = 2; })),
                HasSubstr("held only 2"));
    EXPECT_THAT(failures_of(with_fault("buffer=3",
                                       [](packet_design& design) { design.hardware.buffer = 4; })),
                HasSubstr("more than it can"));
}

TEST(UnslottedFaults, TheScoreboardChecksOrderAndConservation) {
    const auto violations = [](const std::vector<rtl::packet_transfer>& departures,
                               rtl::packet_inventory held) {
        packet_scoreboard board({});
        board.offered({.arrival = 1});
        board.offered({.arrival = 2});
        for (const auto& done : departures) board.departed(done);
        run_record record;
        board.audit(10, held, record);
        std::string names;
        for (const invariant& each : record.invariants)
            if (!each.violation.empty()) names += each.name + ' ';
        return names;
    };
    const rtl::packet_transfer first{{{.arrival = 1}, 1}, 1, 4};
    EXPECT_EQ(violations({first}, {1, 2}), "");
    EXPECT_EQ(violations({first}, {}), "conservation littles-law ");
    EXPECT_EQ(violations({first}, {1, 3}), "littles-law ");
    EXPECT_EQ(violations({{{{.arrival = 2}, 2}, 2, 4}, {{{.arrival = 1}, 4}, 4, 6}}, {}),
              "queue-order ");
}

TEST(UnslottedEngines, WriteAWaveform) {
    const scratch_file vcd("", ".vcd");
    run(unslotted("ports=2 load=0.4 engine=systemc warmup=0 duration=200"),
        {.vcd_file = vcd.path(), .vcd_slots = 50});
    std::ifstream file(vcd.path());
    const std::string text(std::istreambuf_iterator<char>(file), {});
    for (const char* signal : {"packets", "wants", "connected", "free_planes"})
        EXPECT_THAT(text, HasSubstr(signal));
    EXPECT_NEAR(std::stod(text.substr(text.rfind("\n#") + 2)), 45e6, 5e6);
}

TEST(UnslottedKeys, NameWhatIsWrong) {
    const auto refusal = [](const std::string& words) {
        return refusal_of("fabric=unslotted " + words);
    };
    for (const char* lengths :
         {"pareto", "7x40+", "7x", "x40", "1x-3", "1x0", "1xinf", "1xnan", "1x2x3"})
        EXPECT_THAT(refusal(std::string("lengths=") + lengths), HasSubstr("`lengths`")) << lengths;
    EXPECT_THAT(refusal("ports=3 output-rates=1,2"), HasSubstr("`output-rates` has 2 values"));
    EXPECT_THAT(refusal("output-buffer=4"), HasSubstr("does not apply"));
    EXPECT_THAT(refusal("traffic=bernoulli"), HasSubstr("poisson"));
    EXPECT_THAT(refusal_of("fabric=voq planes=2"), HasSubstr("does not apply"));
}

}  // namespace
}  // namespace crosspoint::tb
