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

void expect_like_the_general_guard(std::string_view name, switch_size size, unsigned queues,
                                   unsigned latency) {
    const auto late = [=] { return delay_grants(make_scheduler(name, {.size = size}), latency); };
    const auto tested = make_fabric(input_queued_circuit(
        {.size = size, .queues = queues, .buffer = 6, .scheduler = {late}, .latency = latency}));
    const auto reference = make_input_queued(
        {size, queues, 6},
        guard_pipeline(late(), size, latency,
                       queues == size.outputs ? queueing::by_output : queueing::shared));
    random_stream random(latency, "test", size.inputs);
    std::uint64_t delivered = 0;
    for (std::uint64_t slot = 0; slot < 400; ++slot) {
        cell_list arrivals;
        for (unsigned input = 0; input < size.inputs; ++input) {
            // Bursts for few outputs, so that queues have every length.
            const unsigned output = (input + random.below(3)) % size.outputs;
            if (random.below(8) > 0) continue;
            for (unsigned left = random.below(5); left > 0; --left)
                arrivals.push_back({slot, input, output});
        }
        const cell_list& departures = tested->run_slot(arrivals, {}).departures;
        ASSERT_EQ(departures, reference->run_slot(arrivals, {}).departures) << "slot " << slot;
        delivered += departures.size();
    }
    EXPECT_GT(delivered, 10);
}

TEST(pipeline, is_guarded_alike_by_counting_bits) {
    for (const switch_size size : {switch_size{1, 1}, {5, 3}, {70, 66}}) {
        for (const unsigned latency : {1, 2, 5, 16}) {
            for (const unsigned queues : {1U, size.outputs}) {
                SCOPED_TRACE(testing::Message() << size.inputs << " " << latency << " " << queues);
                expect_like_the_general_guard("islip", size, queues, latency);
                expect_like_the_general_guard("pim-input-first", size, queues, latency);
            }
        }
    }
}

}  // namespace
}  // namespace crosspoint::rtl
