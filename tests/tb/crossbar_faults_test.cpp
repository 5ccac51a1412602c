// Each fault is judged at default settings, and must fail the check that is there to catch it.

#include <crosspoint/rtl_models/contention.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gmock/gmock.h>

#include <algorithm>

#include "tb/fabrics/crossbar_design.hpp"
#include "tb/run.hpp"
#include "tb/scenario/kinds.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;

// One iteration of PIM whose arbiters scan upwards: from port 0 one time in ten, and
// otherwise from a random port.
class leaning_scheduler final : public rtl::scheduler {
public:
    explicit leaning_scheduler(unsigned ports) : ports_(ports) {}

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        traffic::random_stream stream = stream_;
        rtl::bit_matrix grants(ports_, ports_);
        for (unsigned output = 0; output < ports_; ++output) {
            const unsigned input = scan(requests.by_output, output, stream);
            if (input < ports_) grants.set(input, output);
        }
        for (unsigned input = 0; input < ports_; ++input) {
            const unsigned output = scan(grants, input, stream);
            if (output < ports_) chosen.push_back({input, output});
        }
    }
    void commit(const rtl::request_matrix& /*requests*/, const rtl::matching& /*chosen*/) override {
        stream_.advance(4 * ports_);
    }
    [[nodiscard]] std::unique_ptr<scheduler> clone() const override {
        return std::make_unique<leaning_scheduler>(*this);
    }

private:
    unsigned scan(const rtl::bit_matrix& wanted, unsigned row,
                  traffic::random_stream& stream) const {
        const unsigned start = stream.below(10) == 0 ? 0 : stream.below(ports_);
        for (unsigned offset = 0; offset < ports_; ++offset) {
            if (wanted.test(row, (start + offset) % ports_)) return (start + offset) % ports_;
        }
        return ports_;
    }

    unsigned ports_;
    traffic::random_stream stream_{1, "fault", 0};
};

std::string failures_with(const std::string& words, unsigned queues,
                          const std::function<std::unique_ptr<rtl::scheduler>()>& make) {
    const scenario subject = scenario_of(words);
    const result outcome = run_with_fault(subject, [&](slotted_design& design) {
        design = crossbar_design(subject, {.queues_per_input = queues, .scheduler = make});
    });
    EXPECT_EQ(outcome.outcome, verdict::fail) << words;
    return failures_of(outcome);
}

// Changes what leaves a correct switch.
using tampering = std::function<void(std::uint64_t slot, rtl::cell_list& departures)>;

class tampered_fabric final : public rtl::slotted_fabric {
public:
    tampered_fabric(std::unique_ptr<slotted_fabric> correct, tampering tamper)
        : correct_(std::move(correct)), tamper_(std::move(tamper)) {}

    rtl::slot_outcome run_slot(const rtl::cell_list& offers, const rtl::readiness& ready) override {
        const rtl::slot_outcome outcome = correct_->run_slot(offers, ready);
        departures_ = outcome.departures;
        tamper_(slot_++, departures_);
        return {outcome.refused, departures_, outcome.drops};
    }
    [[nodiscard]] std::optional<rtl::inventory> held() const override { return correct_->held(); }

private:
    std::unique_ptr<slotted_fabric> correct_;
    tampering tamper_;
    rtl::cell_list departures_;
    std::uint64_t slot_ = 0;
};

// Changes the oldest cell to leave in slot 2,000, which it first moves to the end of the list.
std::string failures_after(const std::function<void(rtl::cell_list&, rtl::cell& last)>& change) {
    const tampering once = [&](std::uint64_t slot, rtl::cell_list& departures) {
        if (slot != 2000) return;
        std::sort(departures.begin(), departures.end(), [](rtl::cell one, rtl::cell other) {
            return one.arrival_slot() > other.arrival_slot();
        });
        change(departures, departures.end()[-1]);
    };
    const result outcome = run_with_fault(
        scenario_of("scheduler=islip iterations=4 load=0.8"), [&](slotted_design& design) {
            design.hardware = rtl::black_box([&, correct = design.hardware] {
                return std::make_unique<tampered_fabric>(make_fabric(correct), once);
            });
        });
    EXPECT_EQ(outcome.outcome, verdict::fail);
    return failures_of(outcome);
}

TEST(SeededFault, AnArbiterThatLeansToLowPortsLosesThroughput) {
    EXPECT_THAT(failures_with("traffic=saturated", 16,
                              [] { return std::make_unique<leaning_scheduler>(16); }),
                testing::StartsWith("throughput: "));
}

// The FIFO switch's total throughput is the same under any arbiter.
// The 65 heads stay unevenly spread over the outputs for thousands of slots.
TEST(Symmetry, IsNotAskedOfARunThatSeesOneSpreadOfBlockedHeads) {
    const std::string words =
        "fabric=fifo ports=65 outputs=3 buffer=3 load=0.3 duration=2500 seed=";
    const prediction theory = predict(scenario_of(words + "1"));
    for (int seed = 1; seed <= 40; ++seed) {
        const scenario subject = scenario_of(words + std::to_string(seed));
        EXPECT_EQ(failures_of(run(subject, *make_simulation(subject), theory)), "") << seed;
    }
}

TEST(SeededFault, AnArbiterThatLeansToLowPortsBreaksTheSymmetry) {
    EXPECT_THAT(failures_with("fabric=fifo traffic=saturated", 1,
                              [] { return std::make_unique<leaning_scheduler>(16); }),
                testing::StartsWith("input 0 throughput: "));
}

TEST(SeededFault, ABufferOneCellShortFailsTheLossAndTheScoreboard) {
    for (const std::string words : {"ports=2 load=0.6 buffer=", "fabric=output load=0.8 buffer="}) {
        const scenario claimed = scenario_of(words + "4");
        const scenario actual = scenario_of(words + "3");
        EXPECT_EQ(run(claimed).outcome, verdict::pass);
        EXPECT_EQ(run_as(claimed, actual).at("loss").outcome, verdict::fail);
        const auto one_short = [&](slotted_design& design) {
            design.hardware = fabric_of(actual).slotted(actual).hardware;
        };
        EXPECT_THAT(failures_of(run_with_fault(claimed, one_short)),
                    HasSubstr("buffer-size: slot "));
    }
}

TEST(SeededFault, ABufferOneCellLongFailsTheScoreboard) {
    const scenario actual = scenario_of("fabric=fifo load=0.5 buffer=5");
    const result outcome =
        run_with_fault(scenario_of("fabric=fifo load=0.5 buffer=4"), [&](slotted_design& design) {
            design.hardware = fabric_of(actual).slotted(actual).hardware;
        });
    EXPECT_THAT(failures_of(outcome), HasSubstr("more than it can"));
}

TEST(SeededFault, OneIterationTooFewFailsTheThroughput) {
    for (const int iterations : {2, 3, 4, 5}) {
        const std::string words = "traffic=saturated iterations=";
        const result outcome = run_as(scenario_of(words + std::to_string(iterations)),
                                      scenario_of(words + std::to_string(iterations - 1)));
        EXPECT_EQ(outcome.at("throughput").outcome, verdict::fail) << iterations;
        EXPECT_EQ(outcome.outcome, verdict::fail);
    }
}

TEST(SeededFault, OneIterationTooFewOverloadsAStableSwitch) {
    EXPECT_THAT(failures_of(run_as(scenario_of("load=0.8 iterations=2"), scenario_of("load=0.8"))),
                HasSubstr("stability: "));
}

TEST(SeededFault, TwoInputsOnOneOutputAreAnIllegalMatching) {
    // Output 3 grants all of its requests.
    class greedy final : public rtl::scheduler {
        void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
            for (unsigned input = 0; input < requests.by_input.rows(); ++input) {
                if (requests.test(input, 3)) chosen.push_back({input, 3});
            }
        }
        void commit(const rtl::request_matrix& /*requests*/,
                    const rtl::matching& /*chosen*/) override {}
        [[nodiscard]] std::unique_ptr<scheduler> clone() const override {
            return std::make_unique<greedy>();
        }
    };
    for (const char* words : {"engine=systemc", "engine=fast"}) {
        EXPECT_THAT(failures_with(words, 16, [] { return std::make_unique<greedy>(); }),
                    HasSubstr("output 3: the output took more than 1"));
    }
}

TEST(SeededFault, OneInputOnTwoOutputsIsAnIllegalMatching) {
    EXPECT_THAT(failures_with("ports=70", 70,
                              [] {
                                  return rtl::make_free_contention({{70, 70}});
                              }),
                HasSubstr("the input sent more than 1"));
}

TEST(SeededFault, OneLostCellBreaksConservation) {
    EXPECT_THAT(failures_after(
                    [](rtl::cell_list& departures, rtl::cell& last) { departures.close(&last); }),
                HasSubstr("conservation: "));
}

TEST(SeededFault, OneWrongTimeStampBreaksLittlesLawOrTheOrder) {
    const auto stamped = [](std::uint64_t slot) {
        return [slot](rtl::cell_list& /*departures*/, rtl::cell& last) {
            last = rtl::cell(slot, last.input(), last.output());
        };
    };
    EXPECT_THAT(failures_after(stamped(2000)), HasSubstr("littles-law: "));
    EXPECT_THAT(failures_after(stamped(5)), HasSubstr("queue-order: slot 2000"));
}

}  // namespace
}  // namespace crosspoint::tb
