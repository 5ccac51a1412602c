#include <crosspoint/rtl_models/load_balanced_modules.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <stdexcept>

#include "rtl_models/load_balanced/fabric.hpp"
#include "rtl_models/modules/kernel_session.hpp"
#include "traffic/slotted/sources.hpp"

namespace crosspoint::rtl {
namespace {

using permutations = std::vector<std::vector<unsigned>>;
using flow = std::pair<unsigned, unsigned>;

/// Every cyclic shift, so that all ports meet, and `extra` random slots in between.
connection_pattern random_pattern(unsigned ports, unsigned extra, traffic::random_stream& stream) {
    permutations slots;
    for (unsigned slot = 0; slot < ports + extra; ++slot) {
        std::vector<unsigned> row(ports);
        for (unsigned port = 0; port < ports; ++port) {
            row[port] = (port + slot) % ports;
            if (slot >= ports) std::swap(row[port], row[stream.below(port + 1)]);
        }
        slots.insert(slots.begin() + stream.below(slot + 1), row);
    }
    return connection_pattern(slots);
}

/// Everything that a switch did with some traffic, followed by enough silence to drain it.
struct history {
    std::map<flow, std::vector<cell>> offered;
    std::map<std::uint64_t, std::uint64_t> read_in;    // By the cell's bits.
    std::map<std::uint64_t, std::uint64_t> passed_in;  // Likewise.
    std::map<flow, std::vector<cell_run>> delivered;
    std::uint64_t finished_cells = 0;
    std::uint64_t dropped = 0;

    void note(std::uint64_t slot, const reassembly_events& events) {
        for (const cell passed : events.in_order) passed_in[passed.bits()] = slot;
        for (const cell_run& packet : events.delivered) {
            delivered[{packet.first.input(), packet.first.output()}].push_back(packet);
            finished_cells += packet.cells;
        }
        for (const cell_run& part : events.discarded) finished_cells += part.cells;
    }

    /// The packets of a flow of which every cell was read.
    [[nodiscard]] std::vector<cell_run> whole_packets(const flow& which) const {
        std::vector<cell_run> whole;
        cell_run open;
        for (const cell sent : offered.at(which)) {
            if ((sent.marks() & cell::first) != 0) {
                open = {sent, sent, 1};
            } else if (open.cells > 0) {
                open = {open.first, sent, open.cells + 1};
            }
            if (!read_in.contains(sent.bits())) open = {};
            if ((sent.marks() & cell::last) != 0 && open.cells > 0)
                whole.push_back(std::exchange(open, {}));
        }
        return whole;
    }
};

history play(const load_balanced_parameters& given, double packet_length, double load,
             unsigned seed) {
    const unsigned ports = given.first_stage.ports();
    const auto source = traffic::make_packet_source(
        {std::vector(ports, traffic::start_probability(load, packet_length)), {1 / packet_length}},
        traffic::pattern::hotspot(ports, ports, 1 + seed % 3), seed);
    const output_units* units = nullptr;
    const auto fabric = make_fabric(
        load_balanced_circuit(given, [&](const output_units& built) { units = &built; }));
    history seen;
    std::uint64_t offered = 0;
    // The traffic stops in the middle of packets. Once the VOQs are empty, a period must do.
    std::uint64_t quiet_slots = 0;
    for (std::uint64_t slot = 0; quiet_slots <= given.second_stage.period() + 1; ++slot) {
        cell_list arrivals;
        cell_list departures;
        cell_list drops;
        if (slot < 20 + 2000 / ports) source->emit(slot, {}, arrivals);
        for (const cell sent : arrivals)
            seen.offered[{sent.input(), sent.output()}].push_back(sent);
        fabric->step(arrivals, departures, drops);
        seen.note(slot, units->packets());
        offered += arrivals.size();
        seen.dropped += drops.size();
        if (slot % 64 == 0) {
            EXPECT_EQ(offered, seen.dropped + fabric->held()->cells + departures.size() +
                                   units->waiting() + seen.finished_cells);
        }
        for (const cell read : departures) seen.read_in[read.bits()] = slot;
        const bool is_over =
            slot >= 20 + 2000 / ports && offered == seen.dropped + seen.read_in.size();
        quiet_slots += is_over ? 1 : 0;
    }
    EXPECT_EQ(units->waiting(), 0U);
    EXPECT_EQ(seen.finished_cells, seen.read_in.size());
    return seen;
}

TEST(LoadBalancedFabric, DeliversExactlyTheWholePacketsInOrderAndHoldsNothingForGood) {
    std::uint64_t dropped = 0;
    for (unsigned seed = 0; seed < 120; ++seed) {
        SCOPED_TRACE(seed);
        traffic::random_stream stream(seed, "scenario", 0);
        const unsigned ports = std::array{1U, 2U, 3U, 4U, 7U, 65U}[seed % 6];
        const load_balanced_parameters given{random_pattern(ports, stream.below(3), stream),
                                             random_pattern(ports, stream.below(3), stream),
                                             1 + stream.below(4)};
        history seen = play(given, std::array{1.0, 2.5, 12.0}[stream.below(3)],
                            std::array{0.2, 0.7, 1.0}[stream.below(3)], seed);
        dropped += seen.dropped;
        for (const auto& [which, cells] : seen.offered) {
            ASSERT_EQ(seen.delivered[which], seen.whole_packets(which));
        }
        // The older cells of a VOQ take a period each, and one more read shows that they are gone.
        const std::uint64_t longest_wait =
            (given.buffer.value_or(0) + 1) * given.second_stage.period();
        for (const auto& [bits, slot] : seen.passed_in) {
            ASSERT_LE(slot - seen.read_in[bits], longest_wait + 1);
        }
    }
    EXPECT_GT(dropped, 10'000U);
}

TEST(LoadBalancedFabric, WithoutLossACellWaitsOnlyForTheEarlierCellsOfItsFlow) {
    traffic::random_stream stream(1, "scenario", 0);
    history seen = play({random_pattern(5, 0, stream), random_pattern(5, 0, stream)}, 4, 0.9, 0);
    unsigned overtaking = 0;
    for (const auto& [which, cells] : seen.offered) {
        std::uint64_t all_read = 0;
        for (const cell sent : cells) {
            overtaking += seen.read_in[sent.bits()] < all_read ? 1 : 0;
            all_read = std::max(all_read, seen.read_in[sent.bits()]);
            ASSERT_EQ(seen.passed_in[sent.bits()], all_read + 1);
        }
    }
    EXPECT_GT(overtaking, 100U);
}

TEST(LoadBalancedFabric, ABranchDropsTheSameCells) {
    for (const unsigned ports : {1, 3, 8, 65}) {
        traffic::random_stream stream(ports, "scenario", 0);
        const load_balanced_parameters given{random_pattern(ports, 1, stream),
                                             random_pattern(ports, 2, stream), 2};
        const auto whole = make_fabric(load_balanced_circuit(given, [](const output_units&) {}));
        const auto source = traffic::make_bernoulli_source(
            std::vector(ports, 0.95), traffic::pattern::hotspot(ports, ports, 2), 1);
        auto copy = make_load_balanced_counters(given);
        for (std::uint64_t slot = 0; slot < 500; ++slot) {
            if (slot % 150 == 0) copy = copy->branch(1);
            cell_list arrivals;
            std::array<cell_list, 2> departures;
            std::array<cell_list, 2> drops;
            source->emit(slot, {}, arrivals);
            whole->step(arrivals, departures[0], drops[0]);
            copy->step(arrivals, departures[1], drops[1]);
            ASSERT_EQ(drops[0], drops[1]);
            ASSERT_EQ(departures[0].size(), departures[1].size());
        }
        EXPECT_EQ(copy->held()->cells, whole->held()->cells);
    }
}

TEST(ReorderBuffers, GiveUpTheOldestCellAsASetDoes) {
    traffic::random_stream stream(1, "stamps", 0);
    reorder_buffers pool;
    std::array<reorder_buffers::buffer, 3> buffers;
    std::array<std::set<std::uint64_t>, 3> expected;
    // They fill until the pool has moved several times, and then run empty again and again.
    for (std::uint64_t step = 0; step < 120'000; ++step) {
        const unsigned which = stream.below(3);
        reorder_buffers::editor editor(pool, 1);
        const std::uint64_t stamp = step + stream.below(which == 0 ? 4 : 5000);
        if (stream.below(10) < (step < 30'000 ? 8U : 3U)) {
            if (expected[which].insert(stamp).second)
                editor.push(buffers[which], cell(stamp, 0, 0), cell(stamp, 1, 0));
        } else if (expected[which].empty()) {
            ASSERT_EQ(editor.oldest(buffers[which]).header, reorder_buffers::end_of_time);
        } else {
            const std::uint64_t oldest = expected[which].extract(expected[which].begin()).value();
            ASSERT_EQ(editor.oldest(buffers[which]).header, cell(oldest, 0, 0));
            ASSERT_EQ(editor.oldest(buffers[which]).previous, cell(oldest, 1, 0));
            editor.pop(buffers[which]);
        }
    }
    EXPECT_EQ(pool.held(), expected[0].size() + expected[1].size() + expected[2].size());
}

TEST(Horizons, AreTheLeastThatTheLatestReadOfAnyStageShowed) {
    for (const unsigned ports : {1, 2, 7, 65}) {
        traffic::random_stream stream(ports, "stamps", 0);
        std::array both{horizons(ports, false), horizons(ports, true)};
        std::vector shown(ports, std::vector<std::int64_t>(ports));
        for (unsigned slot = 0; slot < 5 * ports + 20; ++slot) {
            matching setting;
            for (unsigned stage = 0; stage < ports; ++stage) {
                const unsigned output = (stage + slot) % ports;
                setting.push_back({stage, output});
                shown[output][stage] = slot;
                if (slot == 0 || stream.below(3) == 0) continue;
                shown[output][stage] = 1 + stream.below(slot);
                for (horizons& each : both) each.see(output, shown[output][stage] - 1);
            }
            for (horizons& each : both) {
                each.raise(setting);
                for (unsigned output = 0; output < ports; ++output) {
                    ASSERT_EQ(each.values()[output],
                              *std::min_element(shown[output].begin(), shown[output].end()));
                }
            }
        }
    }
}

TEST(LoadBalancedFabric, RefusesPatternsThatCannotWork) {
    const connection_pattern straight(permutations{{0, 1}, {0, 1}});
    const connection_pattern both(permutations{{0, 1}, {1, 0}});
    EXPECT_EQ(straight.period(), 1U);
    EXPECT_THROW(connection_pattern(permutations{{0, 0}}), std::invalid_argument);
    EXPECT_THROW(connection_pattern(permutations{{0, 1}, {0}}), std::invalid_argument);
    EXPECT_THROW(make_load_balanced_counters({both, straight}), std::invalid_argument);
    EXPECT_THROW(make_load_balanced_counters({both, both, 0}), std::invalid_argument);
}

TEST(LoadBalancedSwitch, StartsAfreshAfterAReset) {
    const kernel_session kernel;
    const connection_pattern both(permutations{{0, 1}, {1, 0}});
    sc_core::sc_signal<bool> clock("clk");
    sc_core::sc_signal<bool> reset("reset");
    wire<cell_list> arrivals("arrivals");
    wire<cell_list> departures("departures");
    wire<cell_list> drops("drops");
    load_balanced_switch device("switch", {both, both, 2});
    device.bind_clock(clock, reset);
    device.arrivals_i(arrivals);
    device.departures_o(departures);
    device.drops_o(drops);

    const auto cycle = [&](bool resets, const cell_list& cells) {
        reset.write(resets);
        arrivals.write(cells);
        for (const bool level : {false, true}) {
            clock.write(level);
            sc_core::sc_start(5, sc_core::SC_NS);
        }
    };
    const auto overload = [&] {
        cycle(true, {});
        std::vector<reassembly_events> events;
        for (std::uint64_t slot = 0; slot < 11; ++slot) {
            cycle(false, {cell(slot, 0, 0), cell(slot, 1, 0)});
            events.push_back(device.packets_o->read());
        }
        return events;
    };
    const std::vector<reassembly_events> first = overload();
    EXPECT_GT(device.held().cells, 0U);
    EXPECT_FALSE(first[2].delivered.empty());
    EXPECT_EQ(overload(), first);
}

}  // namespace
}  // namespace crosspoint::rtl
