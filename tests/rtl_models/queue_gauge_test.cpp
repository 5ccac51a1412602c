#include <crosspoint/rtl_models/scheduler.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include "rtl_models/queues/input_queues.hpp"

namespace crosspoint::rtl {
namespace {

using traffic::random_stream;

TEST(input_queues, show_lengths_and_ages) {
    input_queues queues({2, 3}, 3, {});
    queues.show_queues();
    cell_list cells;
    queues.admit({cell(0, 1, 2)}, cells);
    queues.admit({cell(1, 1, 2), cell(1, 0, 1)}, cells);
    queues.admit({}, cells);
    EXPECT_EQ(queues.requests().queues, (std::vector<queue_state>{{}, {1, 1}, {}, {}, {}, {2, 2}}));
    queues.release({{1, 2}, {0, 1}}, cells);
    queues.admit({}, cells);
    EXPECT_EQ(queues.requests().queues, (std::vector<queue_state>{{}, {}, {}, {}, {}, {1, 2}}));
}

TEST(input_queues, show_what_a_look_into_every_queue_shows) {
    random_stream random(10, "test", 0);
    for (const unsigned fifos : {1, 2, 6}) {
        input_queues queues({5, 6}, fifos, 4);
        queues.show_queues();
        const auto matcher = make_scheduler("pim", {.size = {5, 6}});
        for (std::uint64_t slot = 0; slot < 300; ++slot) {
            cell_list cells{cell(slot, 0, random.below(6))}, gone;
            for (unsigned more = random.below(7); more > 0; --more) {
                cells.push_back({slot, random.below(5), random.below(6)});
            }
            queues.admit(cells, gone);
            std::vector<queue_state> expected(30);
            for (unsigned queue = 0; queue < 5 * fifos; ++queue) {
                if (queues.storage().size(queue) == 0) continue;
                const cell head = queues.storage().front(queue);
                expected[head.input() * 6 + head.output()] = {
                    queues.storage().size(queue),
                    static_cast<unsigned>(slot - head.arrival_slot())};
            }
            ASSERT_EQ(queues.requests().queues, expected);
            matching chosen;
            matcher->choose(queues.requests(), chosen);
            matcher->commit(queues.requests(), chosen);
            queues.release(chosen, gone);
        }
    }
}

}  // namespace
}  // namespace crosspoint::rtl
