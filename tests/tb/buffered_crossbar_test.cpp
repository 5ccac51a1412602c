#include "tb/fabrics/buffered_crossbar.hpp"

#include <gmock/gmock.h>

#include <deque>

#include "rtl_models/crosspoints/buffered_crossbar.hpp"
#include "tb/slotted/crosspoint_check.hpp"
#include "tb/slotted/design.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

scenario crossbar_of(const std::string& words) {
    return scenario_of("fabric=buffered-crossbar " + words);
}

double theory_of(const std::string& words, const char* name) {
    const oracle said = solve(crossbar_of(words)).at(name).expected.value_or(oracle{-1});
    EXPECT_EQ(said.kind, oracle_kind::exact) << words;
    return said.value;
}

// The rules of a slot, with round robins, and nothing else.
class naive_crossbar {
public:
    naive_crossbar(rtl::switch_size size, unsigned places, unsigned round_trip)
        : size_(size), places_(places), round_trip_(round_trip) {}

    rtl::cell_list run_slot(std::uint64_t slot, const rtl::cell_list& arrivals) {
        for (const rtl::cell each : arrivals)
            flows_[{each.input(), each.output()}].voq.push_back(each);
        for (unsigned input = 0; input < size_.inputs; ++input) {
            for (unsigned step = 0; step < size_.outputs; ++step) {
                const unsigned output = (next_output_[input] + step) % size_.outputs;
                flow& own = flows_[{input, output}];
                std::erase_if(own.left,
                              [&](std::uint64_t then) { return then + round_trip_ <= slot; });
                if (own.voq.empty() || own.crosspoint.size() + own.left.size() >= places_) continue;
                own.crosspoint.push_back(own.voq.front());
                own.voq.pop_front();
                next_output_[input] = output + 1;
                break;
            }
        }
        rtl::cell_list departures;
        for (unsigned output = 0; output < size_.outputs; ++output) {
            for (unsigned step = 0; step < size_.inputs; ++step) {
                const unsigned input = (next_input_[output] + step) % size_.inputs;
                flow& own = flows_[{input, output}];
                if (own.crosspoint.empty()) continue;
                departures.push_back(own.crosspoint.front());
                own.crosspoint.pop_front();
                own.left.push_back(slot);
                next_input_[output] = input + 1;
                break;
            }
        }
        return departures;
    }

private:
    struct flow {
        std::deque<rtl::cell> voq, crosspoint;
        std::vector<std::uint64_t> left;
    };
    rtl::switch_size size_;
    unsigned places_, round_trip_;
    std::map<std::pair<unsigned, unsigned>, flow> flows_;
    std::map<unsigned, unsigned> next_output_, next_input_;
};

TEST(BufferedCrossbar, EqualsANaiveSwitchCellForCell) {
    traffic::random_stream random(1, "cases", 0);
    for (const rtl::switch_size size : {rtl::switch_size{1, 1}, {3, 5}, {7, 2}, {66, 3}, {4, 70}}) {
        const unsigned places = 1 + random.below(3);
        const unsigned round_trip = 1 + random.below(5);
        naive_crossbar naive(size, places, round_trip);
        const auto tested = make_fabric(
            rtl::buffered_crossbar_circuit({size, {}, false, places, round_trip, {"round-robin"}},
                                           std::make_shared<rtl::crosspoint_probe>()));
        for (unsigned slot = 0; slot < 300; ++slot) {
            rtl::cell_list arrivals;
            for (unsigned input = 0; input < size.inputs; ++input) {
                if (random.below(5) > 0)
                    arrivals.push_back({slot, input, random.below(size.outputs)});
            }
            ASSERT_EQ(tested->run_slot(arrivals, {}).departures, naive.run_slot(slot, arrivals));
        }
    }
}

TEST(BufferedCrossbar, SaturationChainsMatchAnIndependentSolver) {
    EXPECT_NEAR(theory_of("ports=2 traffic=saturated", "throughput"), 1, 1e-9);
    EXPECT_NEAR(theory_of("ports=3 traffic=saturated", "throughput"), 0.9856704196519931, 1e-9);
}

TEST(BufferedCrossbar, OneFlowCarriesItsCreditsOverTheRoundTrip) {
    for (const auto& [words, share] : {std::pair{"crosspoint-buffer=3 round-trip=8", 0.375},
                                       {"crosspoint-buffer=5 round-trip=4", 1}}) {
        const std::string keys = std::string("ports=1 traffic=saturated duration=4000 ") + words;
        EXPECT_DOUBLE_EQ(theory_of(keys, "throughput"), share);
        EXPECT_NEAR(simulate(crossbar_of(keys)).at("throughput").simulated->value, share, 1e-3);
    }
}

TEST(BufferedCrossbar, PassesItsExactOracles) {
    for (const char* words : {"ports=3 traffic=saturated", "ports=2 traffic=saturated round-trip=3",
                              "ports=2 buffer=2 load=0.9 round-trip=2 output-ready=0.8",
                              "ports=2 buffer=3 crosspoint-buffer=2 load=0.95 pattern=hotspot",
                              "ports=5 outputs=1 load=0.15 arbiter=matrix",
                              "ports=1 load=0.4 crosspoint-buffer=2 round-trip=4"}) {
        const result outcome = run(crossbar_of(words));
        EXPECT_EQ(outcome.outcome, verdict::pass) << words << failures_of(outcome);
        const bool is_saturated = outcome.subject.is("traffic", "saturated");
        EXPECT_THAT(outcome.confirmed(), testing::Contains(is_saturated ? "throughput" : "delay"))
            << words;
    }
}

TEST(BufferedCrossbar, AgreesWithAnIndependentSimulator) {
    const auto delay_agrees = [](const char* words, double delay, double error) {
        return agrees(simulate(crossbar_of(words)), "delay", delay, error);
    };
    EXPECT_TRUE(delay_agrees("ports=16 load=0.9 arbiter=round-robin", 5.069456, 0.00958));
    EXPECT_TRUE(
        delay_agrees("ports=16 load=0.7 crosspoint-buffer=2 round-trip=4 traffic=packets "
                     "packet-length=8",
                     24.26665, 0.0866));
    EXPECT_TRUE(
        delay_agrees("ports=32 load=0.75 arbiter=round-robin pattern=unbalanced unbalance=0.6",
                     1.642742, 0.00367));
}

TEST(BufferedCrossbar, HasOneDigestWithEveryArbiter) {
    for (const std::string arbiter :
         {"random", "round-robin", "fixed-priority", "matrix", "weighted-round-robin weights=3"}) {
        EXPECT_TRUE(
            engines_agree("fabric=buffered-crossbar ports=5 load=0.8 buffer=2 round-trip=2 "
                          "flow-control=backpressure output-ready=0.9 arbiter=" +
                          arbiter));
    }
}

TEST(BufferedCrossbar, AUsersRoundRobinEqualsOurs) {
    const auto digest = [](const std::string& arbiter) {
        const std::string keys = "ports=5 load=0.8 output-ready=0.9 warmup=0 duration=500 ";
        return simulate(crossbar_of(keys + arbiter)).run->digest;
    };
    EXPECT_EQ(digest("arbiter-file=examples/rtl/round_robin_arbiter.toml"),
              digest("arbiter=round-robin"));
}

TEST(BufferedCrossbar, SeededFaultsBreakTheCreditsInvariant) {
    const scenario claimed =
        crossbar_of("ports=3 load=0.9 crosspoint-buffer=2 round-trip=3 duration=2000");
    const auto failures = [&](unsigned places, unsigned round_trip) {
        return failures_of(run_with_fault(claimed, [&](slotted_design& design) {
            design = buffered_crossbar_design(claimed, {{3, 3}, {}, false, places, round_trip});
        }));
    };
    EXPECT_EQ(failures(2, 3), "");
    EXPECT_THAT(failures(1, 3), HasSubstr("on their way are not 2"));  // A leaked credit.
    EXPECT_THAT(failures(2, 1), HasSubstr("on their way are not 2"));  // One that is back early.
}

TEST(BufferedCrossbar, AVoqOfAnotherSizeIsCaught) {
    const auto failures = [](bool refuses, std::uint32_t buffer) {
        const scenario claimed =
            crossbar_of(std::string("ports=3 load=0.9 buffer=2 duration=2000") +
                        (refuses ? " flow-control=backpressure" : ""));
        return failures_of(run_with_fault(claimed, [&](slotted_design& design) {
            design = buffered_crossbar_design(claimed, {{3, 3}, buffer, refuses});
        }));
    };
    EXPECT_EQ(failures(false, 2) + failures(true, 2), "");
    EXPECT_THAT(failures(false, 1), HasSubstr("although its input queue had room"));
    EXPECT_THAT(failures(false, 3), HasSubstr("an input queue that was full"));
    EXPECT_THAT(failures(true, 1), HasSubstr("although a credit was due"));
    EXPECT_THAT(failures(true, 3), HasSubstr("entered without a credit"));
}

TEST(BufferedCrossbar, ACellWithoutACreditShowsAtThePorts) {
    const auto check = make_crosspoint_check({}, {1, 1}, 1, 3);
    const rtl::cell_list none;
    const rtl::cell_list one{rtl::cell()};
    for (unsigned slot = 0; slot < 6; ++slot) {
        EXPECT_FALSE(check->broken());
        check->observe({slot, none, slot == 0 || slot == 3 || slot == 5 ? one : none, none, true});
    }
    EXPECT_TRUE(check->broken());
}

}  // namespace
}  // namespace crosspoint::tb
