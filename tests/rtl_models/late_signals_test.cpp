// A module gives the same result whenever in the cycle its inputs change.

#include <crosspoint/rtl_models/load_balanced_modules.hpp>

#include <gtest/gtest.h>

#include "rtl_models/modules/kernel_session.hpp"

namespace crosspoint::rtl {
namespace {

class LateSignals : public testing::Test {
protected:
    static void settle() { sc_core::sc_start(1, sc_core::SC_NS); }

    void edge() {
        for (const bool level : {false, true}) {
            clock_.write(level);
            settle();
        }
    }

    kernel_session kernel_;
    sc_core::sc_signal<bool> clock_;
    sc_core::sc_signal<bool> reset_;
    wire<matching> setting_;
    wire<cell_list> cells_;
    wire<cell_list> results_;
    wire<cell_list> drops_;
    wire<linked_list> linked_;
    wire<linked_list> linked_results_;
};

TEST_F(LateSignals, ACrossbarFollowsItsSetting) {
    crossbar tested("crossbar", {2, 2});
    tested.bind_clock(clock_, reset_);
    tested.setting_i(setting_);
    tested.cells_i(cells_);
    tested.cells_o(results_);
    setting_.write({{0, 0}});
    cells_.write({cell(0, 0, 1)});
    settle();
    setting_.write({{0, 1}});
    settle();
    EXPECT_EQ(results_.read(), cell_list{cell(0, 0, 1)});
}

TEST_F(LateSignals, APatternedCrossbarFollowsItsSetting) {
    patterned_crossbar tested("crossbar");
    tested.setting_i(setting_);
    tested.cells_i(linked_);
    tested.cells_o(linked_results_);
    setting_.write({{0, 0}, {1, 1}});
    linked_.write({{cell(0, 0, 1), {}, 0}});
    settle();
    setting_.write({{0, 1}, {1, 0}});
    settle();
    EXPECT_EQ(linked_results_.read(), (linked_list{{cell(0, 0, 1), {}, 1}}));
    setting_.write({});
    settle();
    EXPECT_TRUE(linked_results_.read().empty());
}

TEST_F(LateSignals, TheDropsOfCentralBuffersFollowTheirSetting) {
    central_buffers tested("central", 2, 1);
    tested.bind_clock(clock_, reset_);
    tested.setting_i(setting_);
    tested.writes_i(linked_);
    tested.reads_o(linked_results_);
    tested.drops_o(drops_);
    setting_.write({{0, 0}, {1, 1}});
    linked_.write({{cell(0, 0, 1), {}, 0}});
    edge();
    linked_.write({{cell(1, 0, 1), {}, 0}});
    settle();
    EXPECT_EQ(drops_.read(), cell_list{cell(1, 0, 1)});
    setting_.write({{0, 1}, {1, 0}});  // The full VOQ is read after all, which makes room.
    settle();
    EXPECT_TRUE(drops_.read().empty());
}

TEST_F(LateSignals, TheFirstRequestStageFollowsWhatIsMatched) {
    request_stage tested("request", {.scheduler = {{2, 2}}});
    wire<request_matrix> requests;
    wire<bit_matrix> passed;
    tested.bind_clock(clock_, reset_);
    tested.requests_i(requests);
    tested.matched_i(setting_);
    tested.request_o(passed);
    request_matrix wanted({2, 2});
    wanted.set(1, 1);
    requests.write(wanted);
    settle();
    EXPECT_TRUE(passed.read().test(1, 1));
    setting_.write({{0, 1}});
    settle();
    EXPECT_FALSE(passed.read().test(1, 1));
}

TEST_F(LateSignals, AFasterCoreTakesItsInputsAtTheSlotsEdge) {
    sped_up_switch tested(
        "switch",
        [](const char* name) {
            return std::make_unique<input_queued_switch>(name, switch_size{2, 2}, 2, buffer_size{},
                                                         built_in_scheduler("islip", {{2, 2}}));
        },
        2,
        [](const char* name) {
            return std::make_unique<output_queued_switch>(name, 2, 1, buffer_size{}, 1);
        },
        sc_core::sc_time(2, sc_core::SC_NS));
    tested.bind_clock(clock_, reset_);
    tested.arrivals_i(cells_);
    tested.departures_o(results_);
    tested.drops_o(drops_);
    // As from a register on the same clock: they change just after the edge, for the next one.
    const auto edge_then = [&](bool reset, const cell_list& arrivals) {
        clock_.write(false);
        settle();
        clock_.write(true);
        sc_core::sc_start(sc_core::SC_ZERO_TIME);
        reset_.write(reset);
        cells_.write(arrivals);
        settle();
        return results_.read();
    };
    edge_then(true, {});
    edge_then(false, {cell(0, 0, 1)});
    EXPECT_EQ(edge_then(true, {cell(1, 1, 0)}), cell_list{cell(0, 0, 1)});
    EXPECT_EQ(edge_then(false, {}), cell_list{});
    EXPECT_EQ(tested.held().cells, 0U);
}

}  // namespace
}  // namespace crosspoint::rtl
