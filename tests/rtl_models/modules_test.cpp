#include <crosspoint/rtl_models/switch_modules.hpp>

#include <gmock/gmock.h>

#include "rtl_models/modules/kernel_session.hpp"

namespace crosspoint::rtl {
namespace {

constexpr switch_size size{3, 3};

// Drives a switch by hand, a cycle at a time.
class SwitchModule : public testing::Test {
protected:
    void connect(switch_module& tested) {
        tested.bind_clock(clock_, reset_);
        tested.arrivals_i(arrivals_);
        tested.departures_o(departures_);
        tested.drops_o(drops_);
        cycle({}, true);
    }

    cell_list cycle(const cell_list& arrivals, bool reset = false) {
        arrivals_.write(arrivals);
        reset_.write(reset);
        for (const bool level : {false, true}) {
            clock_.write(level);
            sc_core::sc_start(5, sc_core::SC_NS);
        }
        return departures_.read();
    }

    std::vector<cell_list> contend() {
        std::vector<cell_list> departures;
        for (unsigned slot = 0; slot < 20; ++slot) {
            departures.push_back(
                cycle({cell(slot, 0, 1), cell(slot, 1, slot % 3), cell(slot, 2, 1)}));
        }
        return departures;
    }

    void expect_reset_to_restore_the_start(switch_module& tested) {
        connect(tested);
        const std::vector<cell_list> first = contend();
        EXPECT_GT(tested.held().cells, 0U);
        EXPECT_TRUE(cycle({cell(0, 0, 0)}, true).empty());
        EXPECT_EQ(tested.held().cells, 0U);
        EXPECT_EQ(contend(), first);
    }

    kernel_session kernel_;
    sc_core::sc_signal<bool> clock_;
    sc_core::sc_signal<bool> reset_;
    sc_core::sc_signal<cell_list> arrivals_;
    sc_core::sc_signal<cell_list> departures_;
    sc_core::sc_signal<cell_list> drops_;
};

TEST_F(SwitchModule, ArrivesMatchesAndDepartsInOneCycle) {
    input_queued_switch tested("switch", size, 3, 1, built_in_scheduler("islip", {size}));
    connect(tested);
    EXPECT_EQ(cycle({cell(0, 0, 2), cell(0, 1, 2)}), cell_list{cell(0, 0, 2)});
    // The arrival finds its queue full, although the head then leaves.
    EXPECT_EQ(cycle({cell(1, 1, 2)}), cell_list{cell(0, 1, 2)});
    EXPECT_EQ(drops_.read(), cell_list{cell(1, 1, 2)});
    EXPECT_TRUE(cycle({}).empty());
}

TEST_F(SwitchModule, ResetRestoresQueuesAndRandomArbiters) {
    input_queued_switch tested("switch", size, 3, {}, built_in_scheduler("pim", {size, 2}));
    expect_reset_to_restore_the_start(tested);
}

TEST_F(SwitchModule, ResetRestoresAWrappedSchedulerAndTheFasterClock) {
    const auto wrapped = [](const char* name) {
        return std::make_unique<wrapped_scheduler>(name, *make_scheduler("islip", {size}), size);
    };
    sped_up_switch tested(
        "switch",
        [&](const char* name) {
            return std::make_unique<input_queued_switch>(name, size, 1, 4, wrapped);
        },
        1.3,
        [](const char* name) { return std::make_unique<output_queued_switch>(name, 3, 1, 2, 1); },
        sc_core::sc_time(10, sc_core::SC_NS));
    expect_reset_to_restore_the_start(tested);
}

TEST_F(SwitchModule, HasAModuleForEachStageOfEachIteration) {
    const input_queued_switch tested("switch", size, 3, {}, built_in_scheduler("pim", {size, 2}));
    for (const char* name :
         {"switch.buffers", "switch.scheduler.iteration_0.request",
          "switch.scheduler.iteration_1.grant", "switch.scheduler.iteration_1.accept",
          "switch.crossbar", "switch.ports"}) {
        EXPECT_NE(dynamic_cast<clocked_module*>(sc_core::sc_find_object(name)), nullptr) << name;
    }
}

TEST_F(SwitchModule, NamesAPortThatNeedsAWire) {
    crossbar tested("crossbar", size);
    sc_core::sc_signal<matching> setting;
    tested.bind_clock(clock_, reset_);
    tested.setting_i(setting);
    tested.cells_i(arrivals_);
    tested.cells_o(departures_);
    EXPECT_THAT([&] { cycle({}); },
                testing::ThrowsMessage<std::exception>(testing::HasSubstr("crossbar.cells_i")));
}

TEST(Modules, RefuseBadArguments) {
    const auto refuses = [](const std::function<void()>& build) {
        const kernel_session kernel;
        EXPECT_THROW(build(), std::invalid_argument);
    };
    const switch_module_factory outputs = [](const char* name) {
        return std::make_unique<output_queued_switch>(name, 2, 1, buffer_size{}, 1);
    };
    refuses([] { crossbar("part", {1025, 1}); });
    refuses([] { output_ports("part", 0); });
    refuses([] { output_buffers("part", 1, 1025, {}, 1); });
    refuses([] { iterative_scheduler("part", {}, {{0, 0}}); });
    refuses([] { input_queued_switch("part", {2, 2}, 2, {}, {}); });
    refuses([&] { sped_up_switch("part", outputs, 2, outputs, sc_core::SC_ZERO_TIME); });
}

}  // namespace
}  // namespace crosspoint::rtl
