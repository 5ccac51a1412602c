// The parts that any switch is made of, and a circuit of elements on both engines.

#include <gmock/gmock.h>

#include <algorithm>
#include <deque>
#include <map>

#include "rtl_models/fabrics/fabrics.hpp"
#include "rtl_models/links/cell_table.hpp"
#include "rtl_models/links/ring.hpp"
#include "rtl_models/links/waiting_lines.hpp"
#include "rtl_models/modules/described_switch.hpp"
#include "rtl_models/modules/kernel_session.hpp"

namespace crosspoint::rtl {
namespace {

using traffic::with_class;

TEST(CellTable, HoldsWhatAMapDoes) {
    traffic::random_stream stream(1, "table", 0);
    cell_table<std::uint64_t> table;
    std::map<std::uint64_t, std::uint64_t> expected;
    for (std::uint64_t step = 0; step < 60'000; ++step) {
        const cell key(stream.below(step < 30'000 ? 3 : 200), stream.below(3), stream.below(4));
        const auto known = expected.extract(key.bits());
        ASSERT_EQ(table.find(key) != nullptr, !known.empty());
        ASSERT_EQ(table.take(key), known ? std::optional(known.mapped()) : std::nullopt);
        if (stream.below(3) > 0) table.put(key, expected[key.bits()] = step);
        ASSERT_EQ(table.size(), expected.size());
    }
}

TEST(Ring, HoldsWhatADequeDoes) {
    traffic::random_stream stream(1, "ring", 0);
    ring<unsigned> tested;
    std::deque<unsigned> expected;
    for (unsigned step = 0; step < 5'000; ++step) {
        if (expected.empty() || stream.below(20) < (step < 2'500 ? 11U : 8U)) {
            tested.push(expected.emplace_back(step));
            ASSERT_EQ(tested[tested.size() / 2], expected[expected.size() / 2]);
        } else {
            ASSERT_EQ(tested.pop(), expected.front());
            expected.pop_front();
        }
        ASSERT_EQ(tested.size(), expected.size());
    }
}

TEST(CreditCounters, GiveACreditBackAfterItsRoundTrip) {
    for (const unsigned round_trip : {1, 2, 7}) {
        credit_counters counters(2, 1, round_trip);
        for (unsigned slot = 0; slot < 30; ++slot) {
            EXPECT_EQ(counters.next_slot().size(), slot > 0 && slot % round_trip == 0 ? 1U : 0U);
            ASSERT_EQ(counters.available(1), slot % round_trip == 0 ? 1 : 0);
            if (counters.available(1) == 0) continue;
            counters.take(1);
            counters.give_back(1);
        }
    }
    EXPECT_THROW(credit_counters(1, 1, 0), std::invalid_argument);
}

TEST(WaitingLines, LetAClassPassAStalledOneAndKeepTheCopiesThatWereRefused) {
    waiting_lines lines(1, 2);
    credit_gate gate({.size = {1, 2}, .queues = 2, .classes = 2});
    const auto slot = [&](std::uint64_t now, const cell_list& arrivals) {
        cell_list taken;
        cell_list refused;
        cell_list entered;
        cell_list originals;
        lines.join(arrivals);
        gate.admit(lines.offer(now), {}, taken, refused);
        lines.settle(refused, entered, originals);
        EXPECT_EQ(entered, taken);
        return originals;
    };
    EXPECT_EQ(slot(0, {cell(0, 0, 0), with_class(cell(0, 0, 0), 1)}), cell_list{cell(0, 0, 0)});
    EXPECT_EQ(slot(1, {cell(1, 0, 0), cell(1, 0, 1)}), cell_list{cell(1, 0, 1)});
    EXPECT_EQ(slot(2, {}), cell_list{with_class(cell(0, 0, 0), 1)});
    gate.give_back({cell(0, 0, 0)});
    EXPECT_EQ(slot(3, {}), cell_list{cell(1, 0, 0)});
    EXPECT_EQ(lines.size(), 0U);
}

// Sends even inputs to one element, and odd ones to the other.
struct splitter {
    cell_list latest;

    void split(const cell_list& offers, bundle<cell_list> halves) const {
        for (const cell each : offers) halves[each.input() % 2].push_back(each);
    }
    void note(const cell_list& cells) { latest = cells; }
    [[nodiscard]] const cell_list& noted() const { return latest; }
};

TEST(Circuit, RefusesLinksThatAreUsedOutOfTurn) {
    circuit parts;
    const auto first = parts.add_block("first", [] { return splitter{}; });
    const auto second = parts.add_block("second", [] { return splitter{}; });
    const std::vector halves{parts.add_link<cell_list>("even"), parts.add_link<cell_list>("odd")};
    EXPECT_THROW(parts.step<&splitter::note>(second, halves[0]), std::logic_error);
    parts.step<&splitter::split>(first, circuit::offers, halves);
    EXPECT_THROW(parts.step<&splitter::split>(second, circuit::offers, halves), std::logic_error);
    const auto shown = parts.show<&splitter::noted>(first, "noted");
    parts.step<&splitter::note>(first, halves[0]);
    EXPECT_THROW(parts.step<&splitter::note>(second, shown), std::logic_error);
}

constexpr switch_size element_size{5, 3};

// Two unlike elements side by side, whose cells reach a third within the slot.
circuit two_stages() {
    const auto input_queued = [](const char* name, double speedup) {
        return input_queued_circuit(
            {.size = element_size,
             .queues = 3,
             .buffer = 2,
             .scheduler = {[=] { return make_scheduler(name, {element_size}); }},
             .policy = {.refuses = true, .round_trip = 3},
             .speedup = speedup});
    };
    circuit parts;
    const std::vector halves{parts.add_link<cell_list>("even"), parts.add_link<cell_list>("odd")};
    parts.step<&splitter::split>(parts.add_block("splitter", [] { return splitter{}; }),
                                 circuit::offers, halves);
    const auto even = parts.include("even", input_queued("pim", 1), halves[0], circuit::all_ready);
    const auto odd = parts.include("odd", input_queued("ilqf", 1.5), halves[1], circuit::ready);
    const auto last =
        parts.include("last", output_queued_circuit({.size = element_size, .buffer = 1}),
                      parts.merge("middle", {even.departures, odd.departures}), circuit::ready);
    parts.set_outputs({parts.merge("refused", {even.refused, odd.refused}), last.departures,
                       parts.merge("drops", {even.drops, odd.drops, last.drops})});
    return parts;
}

TEST(Circuit, OnlyAWholeSwitchKeepsTheOffersOfItsOwnModules) {
    const auto offers_a_module = [](const circuit& parts) {
        return std::any_of(
            parts.blocks().begin(), parts.blocks().end(),
            [](const circuit::block_entry& each) { return bool(each.build_module); });
    };
    const circuit element =
        input_queued_circuit({.size = element_size,
                              .scheduler = {[] { return make_scheduler("pim", {element_size}); }}});
    circuit whole;
    whole.include("", element, circuit::offers, circuit::ready);
    EXPECT_TRUE(offers_a_module(whole));
    EXPECT_FALSE(offers_a_module(two_stages()));
}

TEST(Circuit, OfElementsBehavesAlikeOnBothEnginesAndAfterReset) {
    const kernel_session kernel;
    const circuit description = two_stages();
    sc_core::sc_signal<bool> clock;
    sc_core::sc_signal<bool> reset;
    sc_core::sc_signal<readiness> ready;
    std::array<sc_core::sc_signal<cell_list>, 4> lists;
    auto& [offers, refused, departures, drops] = lists;
    described_switch tested("switch", description, sc_core::sc_time(10, sc_core::SC_NS));
    tested.bind_clock(clock, reset);
    tested.arrivals_i(offers);
    tested.ready_i(ready);
    tested.refused_o(refused);
    tested.departures_o(departures);
    tested.drops_o(drops);

    traffic::random_stream stream(1, "stimulus", 0);
    std::unique_ptr<slotted_fabric> fast;
    std::uint64_t refusals = 0;
    std::uint64_t losses = 0;
    for (std::uint64_t cycle = 0; cycle < 600; ++cycle) {
        cell_list cells;
        readiness sinks;
        for (unsigned input = 0; input < element_size.inputs; ++input)
            cells.push_back(cell(cycle % 200 - 1, input, stream.below(3)));
        if (stream.below(2) == 0) sinks.stall(stream.below(3));
        offers.write(cells);
        ready.write(sinks);
        reset.write(cycle % 200 == 0);
        for (const bool level : {false, true}) {
            clock.write(level);
            sc_core::sc_start(5, sc_core::SC_NS);
        }
        if (reset.read()) {
            fast = make_fabric(description);
            ASSERT_TRUE(departures.read().empty());
            continue;
        }
        const slot_outcome expected = fast->run_slot(cells, sinks);
        ASSERT_EQ(refused.read(), expected.refused) << cycle;
        ASSERT_EQ(departures.read(), expected.departures) << cycle;
        ASSERT_EQ(drops.read(), expected.drops) << cycle;
        ASSERT_EQ(tested.held().arrival_slots, fast->held()->arrival_slots) << cycle;
        refusals += expected.refused.size();
        losses += expected.drops.size();
    }
    EXPECT_GT(refusals, 100U);
    EXPECT_GT(losses, 100U);
}

}  // namespace
}  // namespace crosspoint::rtl
