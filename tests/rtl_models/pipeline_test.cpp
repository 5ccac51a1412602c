#include "rtl_models/schedulers/pipeline.hpp"

#include <crosspoint/rtl_models/scheduler.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <deque>

#include "rtl_models/fabrics/fabrics.hpp"

namespace crosspoint::rtl {
namespace {

using traffic::random_stream;

// Whether every cell leaves once, in order, and no sooner than the pipeline allows.
bool delivers_each_cell_once(std::string_view name, unsigned latency, bool guarded) {
    constexpr switch_size size{3, 3};
    auto late = delay_grants(make_scheduler(name, {.size = size}), latency);
    if (guarded) late = guard_pipeline(std::move(late), size, latency, queueing::by_output);
    const auto fabric = make_input_queued({size, size.outputs, {}}, std::move(late));
    random_stream random(8, "test", 0);
    std::vector<std::deque<cell>> waiting(9);
    for (std::uint64_t slot = 0; slot < 3000; ++slot) {
        cell_list arrivals, departures, drops;
        for (unsigned input = 0; input < 3 && slot < 2000; ++input) {
            if (random.below(2) == 0) arrivals.push_back({slot, input, random.below(3)});
        }
        for (const cell each : arrivals) waiting[each.input() * 3 + each.output()].push_back(each);
        fabric->step(arrivals, departures, drops);
        for (const cell gone : departures) {
            std::deque<cell>& queue = waiting[gone.input() * 3 + gone.output()];
            if (queue.empty() || queue.front() != gone) return false;
            if (slot < gone.arrival_slot() + latency) return false;
            queue.pop_front();
        }
    }
    return fabric->held()->cells == 0;
}

TEST(pipeline, grants_no_cell_twice_thanks_to_its_guard) {
    for (const char* name : {"pim", "islip", "maximum-weight", "serena"}) {
        for (const unsigned latency : {1, 4}) {
            EXPECT_TRUE(delivers_each_cell_once(name, latency, true)) << name << latency;
            EXPECT_FALSE(delivers_each_cell_once(name, latency, false)) << name << latency;
        }
    }
}

}  // namespace
}  // namespace crosspoint::rtl
