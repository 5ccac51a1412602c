#include <fmt/core.h>

#include <algorithm>

#include "rtl_models/load_balanced/fabric.hpp"
#include "tb/load_balanced/interconnect.hpp"
#include "tb/load_balanced/packet_monitor.hpp"
#include "tb/load_balanced/route_map.hpp"
#include "tb/run.hpp"
#include "tb/slotted/design.hpp"
#include "tests/analytical/load_balanced_cases.hpp"
#include "tests/tb/support.hpp"
#include "tests/traffic/scratch_file.hpp"

namespace crosspoint::tb {
namespace {

using testing::HasSubstr;
using traffic::scratch_file;

const std::string fabric = "fabric=load-balanced ";
const std::string papers_traffic = fabric + "traffic=packets idle-time=0.1111111111111111 ";

const std::vector<breakdown::row>& rows_of(const result& outcome, const std::string& name) {
    for (const breakdown& table : outcome.breakdowns) {
        if (table.name == name) return table.rows;
    }
    throw std::out_of_range("no breakdown " + name);
}

const metric& cell_of(const result& outcome, const std::string& table, std::size_t row,
                      const std::string& name) {
    return *find_metric(rows_of(outcome, table).at(row).metrics, name);
}

double theory_of(const metric& each) {
    return each.expected.value_or(oracle{-1}).value;
}

void expect_every_row_to_pass(const result& outcome, const std::string& table) {
    EXPECT_EQ(failures_of(outcome), "");
    for (const breakdown::row& row : rows_of(outcome, table)) {
        for (const metric& each : row.metrics) {
            EXPECT_EQ(each.outcome, verdict::pass)
                << row.label() << ' ' << each.name << ": " << each.reason;
        }
    }
}

TEST(LoadBalancedMonitors, CountABatchThatIsTooLongForTheirTallies) {
    const auto model = make_simulation(scenario_of("fabric=load-balanced ports=1 load=1"));
    constexpr double slots = 1'100'000;
    model->advance(static_cast<std::uint64_t>(slots));
    batch counted{std::vector<double>(model->plan().sum_count), {}};
    model->collect(counted);
    const auto is_paths = [](const breakdown_plan& table) { return table.name == "paths"; };
    const auto& tables = model->plan().breakdowns;
    const auto& metrics = std::find_if(tables.begin(), tables.end(), is_paths)->rows[0].metrics;
    EXPECT_EQ(counted.sums[metrics[0].denominator], slots);    // Offered.
    EXPECT_EQ(counted.sums[metrics[1].numerator], slots - 1);  // Each is delayed by a slot.
}

TEST(LoadBalanced, PassesOnEveryPositionWithEveryPattern) {
    for (const unsigned ports : {3, 4, 8, 16, 32}) {
        for (const std::string pattern : {"paper", "symmetric", "reversed", "rotating"}) {
            const std::string words = fmt::format(
                "{}ports={} buffer=2 precision=0.03 interconnect={}",
                pattern == "rotating" ? fabric + "load=0.95 " : papers_traffic, ports, pattern);
            SCOPED_TRACE(words);
            expect_every_row_to_pass(run(scenario_of(words)), "positions");
        }
    }
}

TEST(LoadBalanced, SolvesAndPassesEveryPathWithUnequalInputs) {
    const auto inputs = analytical::unequal_inputs();
    std::string lengths;
    std::string routing;
    std::string idle;
    for (const auto& [start, shares, end] : inputs) {
        lengths += fmt::format("{},{},{}\n", 1 / end[0], 1 / end[1], 1 / end[2]);
        routing += fmt::format("{},{},{}\n", shares[0], shares[1], shares[2]);
        idle += fmt::format("{}{}", idle.empty() ? "" : ",", (1 - start) / start);
    }
    const scratch_file length_file(lengths);
    const scratch_file routing_file(routing);
    const result outcome = run(scenario_of(
        fmt::format("{}ports=3 buffer=4 traffic=packets idle-time={} length-matrix={} "
                    "pattern=matrix matrix={} duration=2000000",
                    fabric, idle, length_file.path().string(), routing_file.path().string())));
    expect_every_row_to_pass(outcome, "paths");
    expect_every_row_to_pass(outcome, "pairs");
    for (std::size_t path = 0; path < 27; ++path) {
        const auto& [loss, packet_loss, delay] = analytical::unequal_paths[path];
        EXPECT_NEAR(theory_of(cell_of(outcome, "paths", path, "loss")), loss, 1e-9);
        EXPECT_NEAR(theory_of(cell_of(outcome, "paths", path, "packet_loss")), packet_loss, 1e-9);
        EXPECT_NEAR(theory_of(cell_of(outcome, "paths", path, "delay")), delay, 1e-9);
    }
}

TEST(LoadBalanced, MeasuresThePacketLossOfAnIndependentSimulator) {
    const auto measured = [](const std::string& words) {
        return simulate(scenario_of(words + " ports=3 duration=1000000"));
    };
    EXPECT_TRUE(
        agrees(measured(papers_traffic + "buffer=1"), "packet_loss", 0.592749399, 0.000139));
    EXPECT_TRUE(
        agrees(measured(papers_traffic + "buffer=10"), "packet_loss", 0.153521746, 0.000101));
    EXPECT_TRUE(agrees(measured(fabric + "traffic=packets idle-time=4 buffer=10"), "packet_loss",
                       0.00424144274, 4.27e-05));
}

TEST(LoadBalanced, PassesWithOtherTraffic) {
    const char* const butterfly =
        "ports=4 buffer=3 traffic=packets load=0.9 interconnect=file "
        "interconnect-file=examples/load-balanced/butterfly.csv";
    for (const std::string words :
         {"ports=1 load=0.7", "ports=5 load=0.6", "ports=4 traffic=packets load=0.5",
          "ports=6 buffer=3 load=0.8 pattern=log-diagonal", "ports=65 buffer=1 traffic=saturated",
          "ports=5 buffer=4 traffic=packets load=0.7 pattern=hotspot hotspot=3",
          "ports=8 buffer=2 traffic=packets load=0.9 pattern=diagonal interconnect=symmetric",
          butterfly}) {
        const result outcome = run(scenario_of(fabric + words + " precision=0.03"));
        EXPECT_EQ(failures_of(outcome), "") << words;
        EXPECT_EQ(outcome.at("delay").outcome, verdict::pass) << words;
    }
}

TEST(LoadBalanced, ReportsOverloadWithItsThroughput) {
    const result outcome = run(scenario_of(fabric + "ports=4 load=0.9 pattern=hotspot hotspot=3"));
    EXPECT_EQ(outcome.stable, false);
    EXPECT_NEAR(theory_of(outcome.at("throughput")), (1 + 3 * 0.6) / 4, 1e-12);
    EXPECT_EQ(outcome.outcome, verdict::pass) << failures_of(outcome);
}

TEST(LoadBalanced, BuiltInPatternsGiveThePositionsOfTheirFormulas) {
    const auto routes = [](const std::string& pattern) {
        const rtl::load_balanced_parameters patterns =
            load_balanced_parameters_of(scenario_of(fabric + "ports=6 interconnect=" + pattern));
        return route_map(patterns.first_stage, patterns.second_stage);
    };
    const std::array maps{routes("paper"), routes("symmetric"), routes("reversed"),
                          routes("rotating")};
    for (unsigned index = 0; index < 6 * 6 * 40; ++index) {
        const unsigned i = index % 6;
        const unsigned j = index / 6 % 6;
        const unsigned t = index / 36;
        const rtl::cell seen(t, i, j);
        const std::array stages{(i + t) % 6, (t + 6 - i) % 6, (i + t) % 6, (i + t + t / 6) % 6};
        const std::array positions{(2 * stages[0] + 12 - i - j) % 6, (i + 6 - j) % 6,
                                   (j + 6 - i) % 6, (t + stages[3] + 6 - j) % 6};
        for (std::size_t which = 0; which < maps.size(); ++which) {
            ASSERT_EQ(maps[which].stages()(seen), stages[which]);
            ASSERT_EQ(maps[which].position(seen), positions[which]);
        }
    }
}

TEST(LoadBalanced, PositionsCountFromTheLatestOfSeveralReads) {
    // Stage 0 meets output 0 in slots 0 and 1 of five, and output 1 in the others.
    const rtl::connection_pattern straight({{0, 1}, {0, 1}});
    const route_map routes(straight,
                           rtl::connection_pattern({{0, 1}, {0, 1}, {1, 0}, {1, 0}, {1, 0}}));
    EXPECT_EQ(routes.positions(), 4U);
    for (unsigned slot = 0; slot < 10; ++slot) {
        EXPECT_EQ(routes.position({slot, 0, 0}), (std::array{0U, 0U, 1U, 2U, 3U}[slot % 5]));
        EXPECT_EQ(routes.position({slot, 0, 1}), (std::array{1U, 2U, 0U, 0U, 0U}[slot % 5]));
    }
}

TEST(LoadBalanced, PhasesAreExactUpToTheLastSlot) {
    constexpr std::uint64_t last = (std::uint64_t{1} << 40) - 1;
    for (const std::uint64_t period : {1, 2, 3, 1000, 4095, 1023 * 1023, 1024 * 1024}) {
        const std::uint64_t whole = last / period * period;
        for (const std::uint64_t slot : {std::uint64_t{0}, period, whole - 1, whole, last})
            EXPECT_EQ(slot_cycle(period).phase_of(slot), slot % period) << period << ' ' << slot;
    }
}

TEST(LoadBalanced, CellsInReorderBuffersCountTowardsTheLimitOfARun) {
    const auto model = make_simulation(scenario_of(fabric + "load=0.95 traffic=packets"));
    model->advance(3000);
    result measured{scenario_of(fabric), run_record{}};
    model->finish(measured);
    EXPECT_GT(model->backlog(), measured.run.value_or(run_record{}).counts.queued + 100);
}

// The digest covers the slot in which each packet is delivered or discarded.
TEST(LoadBalanced, KeepsTheDigestsOfItsSeeds) {
    for (const auto& [words, digest] :
         {std::pair<const char*, std::uint64_t>{"ports=5 buffer=2 traffic=packets load=0.9",
                                                0x07aae256d5d99386},
          {"ports=18 buffer=1 load=0.8 interconnect=rotating", 0xc5d7f10f1ee13f92},
          {"ports=70 buffer=3 traffic=packets load=0.9 pattern=hotspot", 0x4ab4aac59a32f136}}) {
        const result outcome = simulate(scenario_of(fabric + words + " warmup=0 duration=2000"));
        EXPECT_EQ(outcome.run.value_or(run_record{}).digest, digest) << words;
    }
}

TEST(LoadBalanced, ShowsThatOnlyTheRotatingPatternIsFairOnAnEvenSwitch) {
    const std::string even = papers_traffic + "ports=4 buffer=5 ";
    const result paper = solve(scenario_of(even));
    EXPECT_NEAR(theory_of(cell_of(paper, "parities", 0, "loss")), 0.1644043048 / 2, 1e-9);
    EXPECT_NEAR(theory_of(cell_of(paper, "parities", 1, "loss")), (0.0912690033 + 0.2248815422) / 2,
                1e-9);
    EXPECT_EQ(paper.figures.at("worst_pair_output"), 1);
    EXPECT_LT(solve(scenario_of(even + "interconnect=symmetric")).figures.at("pair_loss_fairness"),
              paper.figures.at("pair_loss_fairness"));
    EXPECT_NEAR(
        solve(scenario_of(papers_traffic + "ports=5 buffer=5")).figures.at("pair_loss_fairness"), 1,
        1e-12);

    const result rotating = run(scenario_of(even + "interconnect=rotating"));
    expect_every_row_to_pass(rotating, "pairs");
    EXPECT_GT(rotating.figures.at("pair_loss_fairness"), 0.999);
    EXPECT_EQ(rotating.at("loss").outcome, verdict::unchecked);
}

TEST(LoadBalanced, ThePapersEquationsAreShownButGiveNoVerdict) {
    const result outcome =
        run(scenario_of(papers_traffic + "ports=3 buffer=5 model=paper precision=0.03"));
    for (const auto& [name, printed] :
         {std::pair{"loss", 0.0784244867377}, {"packet_loss", 0.160704452804}}) {
        const metric& worst = cell_of(outcome, "positions", 2, name);
        EXPECT_NEAR(theory_of(worst), printed, 1e-10);
        EXPECT_EQ(worst.outcome, verdict::unchecked);
    }
    EXPECT_EQ(outcome.outcome, verdict::pass);
    EXPECT_THROW(solve(scenario_of(papers_traffic + "ports=4 buffer=5 model=paper")),
                 std::runtime_error);
}

TEST(LoadBalanced, BothEnginesGiveOneDigest) {
    const scratch_file uneven("0,1,2, 2,0,1\n0,1,2, 0,1,2\n2,1,0, 1,2,0\n1,0,2, 0,2,1\n");
    unsigned seed = 0;
    for (const std::string traffic :
         {"load=0.9", "traffic=packets load=0.95 buffer=2",
          "traffic=saturated buffer=1 pattern=hotspot", "traffic=periodic frame=3 buffer=1"}) {
        for (const std::string& shape :
             {std::string("ports=1"), std::string("ports=4 interconnect=rotating"),
              std::string("ports=64 interconnect=symmetric"),
              std::string("ports=65 interconnect=reversed"), std::string("ports=200"),
              "ports=3 interconnect=file interconnect-file=" + uneven.path().string()}) {
            // A periodic source first idles for many periods.
            if (traffic.starts_with("traffic=periodic") &&
                (shape.starts_with("ports=6") || shape == "ports=200"))
                continue;
            EXPECT_TRUE(engines_agree(
                fmt::format("{}{} {} breakdown=positions warmup=0 duration=450 seed={}", fabric,
                            shape, traffic, ++seed)));
        }
    }
}

/// The blocks of the switch, with its two steps in either order.
class faulty_fabric final : public rtl::slotted_fabric {
public:
    faulty_fabric(const rtl::load_balanced_parameters& given, bool writes_first, bool runs_ahead)
        : inputs_(given.first_stage.ports()),
          first_(given.first_stage),
          second_(given.second_stage),
          central_(given.first_stage.ports(), given.buffer),
          writes_first_(writes_first) {
        if (runs_ahead) second_.commit();
    }

    rtl::slot_outcome run_slot(const rtl::cell_list& arrivals, const rtl::readiness&) override {
        auto& [refused, departures, drops] = outputs_ = {};
        rtl::matching setting;
        rtl::linked_list writes;
        rtl::linked_list reads;
        first_.choose(setting);
        inputs_.admit(arrivals, writes);
        rtl::cross(setting, writes);
        second_.choose(setting);
        if (writes_first_) central_.admit(writes, drops);
        central_.release(setting, reads);
        if (!writes_first_) central_.admit(writes, drops);
        for (const rtl::linked_cell& read : reads) departures.push_back(read.header);
        first_.commit();
        second_.commit();
        return {refused, departures, drops};
    }
    [[nodiscard]] std::optional<rtl::inventory> held() const override { return central_.held(); }

private:
    rtl::flow_links inputs_;
    rtl::pattern_counter first_;
    rtl::pattern_counter second_;
    rtl::central_queues central_;
    bool writes_first_;
    std::array<rtl::cell_list, 3> outputs_;
};

std::string failures_with(bool writes_first, bool runs_ahead, unsigned buffer) {
    const scenario subject = scenario_of(papers_traffic + "ports=4 buffer=5");
    rtl::load_balanced_parameters built = load_balanced_parameters_of(subject);
    built.buffer = buffer;
    return failures_of(run_with_fault(subject, [&](slotted_design& design) {
        design.hardware = rtl::black_box(
            [&] { return std::make_unique<faulty_fabric>(built, writes_first, runs_ahead); });
        design.observers.pop_back();  // It has no reassembly units to watch.
    }));
}

TEST(LoadBalanced, EachSeededFaultFailsAnInvariantAndAnOracle) {
    using testing::AllOf;
    EXPECT_EQ(failures_with(false, false, 5), "");
    EXPECT_THAT(failures_with(true, false, 5),
                AllOf(HasSubstr("read-before-write: slot"), HasSubstr("\ndelay: ")));
    EXPECT_THAT(failures_with(false, true, 5),
                AllOf(HasSubstr("interconnect: slot"), HasSubstr("parity 0 loss: ")));
    EXPECT_THAT(failures_with(false, false, 4),
                AllOf(HasSubstr("its VOQ had room"), HasSubstr("\nloss: ")));
    EXPECT_THAT(failures_with(false, false, 6), HasSubstr("overfilled its VOQ"));
}

/// What the packet monitor says when two packets of two cells were read, and this followed.
std::string verdict_on(const rtl::reassembly_events& outcome, std::uint64_t held) {
    rtl::reassembly_events shown;
    const auto probe = std::make_shared<packet_probe>();
    probe->events = [&]() -> const rtl::reassembly_events& { return shown; };
    probe->held = [=] { return held; };
    packet_monitor monitor(1, probe);
    for (std::uint64_t slot = 0; slot < 5; ++slot) {
        rtl::cell_list cells;
        if (slot < 4)
            cells.push_back({slot, 0, 0, slot % 2 == 0 ? rtl::cell::first : rtl::cell::last});
        if (slot == 4) shown = outcome;
        monitor.observe({slot, cells, cells, {}, true});
    }
    result measured{scenario(), run_record{}};
    monitor.finish(measured);
    return failures_of(measured);
}

TEST(LoadBalanced, EveryCheckOfPacketsCanFail) {
    const rtl::cell_run one{{0, 0, 0, rtl::cell::first}, {1, 0, 0, rtl::cell::last}, 2};
    const rtl::cell_run two{{2, 0, 0, rtl::cell::first}, {3, 0, 0, rtl::cell::last}, 2};
    EXPECT_EQ(verdict_on({{}, {one, two}, {}}, 0), "");
    EXPECT_THAT(verdict_on({{}, {two, one}, {}}, 0),
                HasSubstr("does not begin the next whole packet"));
    EXPECT_THAT(verdict_on({{}, {{one.first, one.last, 1}}, {}}, 3), HasSubstr("with other cells"));
    EXPECT_THAT(verdict_on({{}, {}, {one}}, 2), HasSubstr("passed over"));
    EXPECT_THAT(verdict_on({{}, {one}, {}}, 0), HasSubstr("packet-conservation"));
}

TEST(LoadBalanced, RefusesBadFilesWithTheirLines) {
    const auto refusal = [](const std::string& key, const std::string& text) {
        const scratch_file file(text);
        return refusal_of(
            fmt::format("{}ports=2 traffic=packets {}={}", fabric, key, file.path().string()));
    };
    const std::string pattern = "interconnect=file interconnect-file";
    EXPECT_EQ(refusal(pattern, "0,1\n1,0\n"), "");
    EXPECT_THAT(refusal(pattern, "0,1\n\n1,1\n"),
                HasSubstr(".csv:3: the row is no permutation: it has 1 twice"));
    EXPECT_THAT(refusal(pattern, "0,1,0,1\n1,0,2,0\n"),
                HasSubstr(".csv:2: the second stage is no permutation: 2 is not"));
    EXPECT_THAT(refusal(pattern, "0,1\n0.5,0\n"), HasSubstr(".csv:2: "));
    EXPECT_THAT(refusal(pattern, "0,1,2\n"), HasSubstr(".csv:1: the row has 3 values"));
    EXPECT_THAT(refusal(pattern, "0,1\n"), HasSubstr("central stage 0 never meets output 1"));
    EXPECT_THAT(refusal("pattern=matrix matrix", "0.5,0.5\n0.5,0.4\n"), HasSubstr(".csv:2: "));
    EXPECT_THAT(refusal("length-matrix", "2,2\n2,0.5\n"), HasSubstr(".csv:2: a mean length"));
    EXPECT_THAT(refusal("length-matrix", "2,2\n"), HasSubstr("1 rows of 2 values"));
}

TEST(LoadBalanced, RefusesKeysThatDoNotFit) {
    EXPECT_THAT(refusal_of(fabric + "ports=4 outputs=2"), HasSubstr("`outputs`"));
    EXPECT_THAT(refusal_of(fabric + "buffer=0"), HasSubstr("`buffer`"));
    EXPECT_THAT(refusal_of(fabric + "ports=33 breakdown=paths"), HasSubstr("`breakdown`"));
    EXPECT_THAT(refusal_of(papers_traffic + "load=0.5"), HasSubstr("`load` does not apply"));
    EXPECT_THAT(refusal_of("interconnect=paper"), HasSubstr("`interconnect` does not apply"));
}

}  // namespace
}  // namespace crosspoint::tb
