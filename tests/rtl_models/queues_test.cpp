#include <gtest/gtest.h>

#include <algorithm>
#include <deque>

#include "rtl_models/queues/input_queues.hpp"
#include "rtl_models/queues/output_groups.hpp"

namespace crosspoint::rtl {
namespace {

cell_list draw_arrivals(std::uint64_t slot, switch_size size, traffic::random_stream& stream) {
    cell_list arrivals;
    for (unsigned input = 0; input < size.inputs; ++input) {
        if (stream.below(4) > 0) arrivals.push_back(cell(slot, input, stream.below(size.outputs)));
    }
    return arrivals;
}

struct naive_inputs {
    switch_size size;
    unsigned queues;
    buffer_size buffer;
    std::vector<std::deque<cell>> fifos{size.inputs * queues};

    cell_list admit(const cell_list& arrivals) {
        cell_list dropped;
        for (const cell arrival : arrivals) {
            auto& fifo = fifos[arrival.input() * queues + arrival.output() * queues / size.outputs];
            buffer == fifo.size() ? dropped.push_back(arrival) : fifo.push_back(arrival);
        }
        return dropped;
    }
};

void expect_like_deques(naive_inputs reference) {
    traffic::random_stream stream(1, "arrivals", reference.queues);
    input_queues tested(reference.size, reference.queues, reference.buffer);
    for (std::uint64_t slot = 0; slot < 300; ++slot) {
        const cell_list arrivals = draw_arrivals(slot, reference.size, stream);
        cell_list dropped;
        tested.admit(arrivals, dropped);
        ASSERT_EQ(dropped, reference.admit(arrivals));

        request_matrix requests(reference.size);
        matching chosen;
        cell_list heads;
        for (auto& fifo : reference.fifos) {
            if (fifo.empty()) continue;
            requests.set(fifo.front().input(), fifo.front().output());
            if (stream.below(2 * reference.queues) > 0) continue;
            chosen.push_back({fifo.front().input(), fifo.front().output()});
            heads.push_back(fifo.front());
            fifo.pop_front();
        }
        ASSERT_EQ(tested.requests(), requests);
        cell_list read;
        cell_list released;
        tested.read(chosen, read);
        tested.release(chosen, released);
        ASSERT_EQ(read, heads);
        ASSERT_EQ(released, heads);
    }
}

// Cells pile up, so that queues first share the index's places and then outnumber them.
TEST(InputQueues, BehaveLikeDequesWhenTheyAreSparse) {
    ASSERT_TRUE(input_queues({257, 300}, 300, {}).storage().is_sparse());
    expect_like_deques({{257, 300}, 300, {}});
    expect_like_deques({{1024, 65}, 65, 1});
}

TEST(InputQueues, BehaveLikeDeques) {
    for (const switch_size size : {switch_size{1, 1}, {3, 6}, {5, 64}, {65, 66}, {300, 2}}) {
        for (const unsigned queues : {1U, std::min(2U, size.outputs), size.outputs}) {
            for (const buffer_size buffer : {buffer_size{}, buffer_size{1}, buffer_size{3}}) {
                expect_like_deques({size, queues, buffer});
            }
        }
    }
}

TEST(InputQueues, KeepTheirCellsWhenAConnectionWasNotRequested) {
    for (const unsigned queues : {1, 2}) {
        input_queues tested({2, 2}, queues, {});
        cell_list cells;
        tested.admit({cell(7, 1, 0)}, cells);
        tested.release({{1, 1}, {0, 0}}, cells);
        EXPECT_EQ(cells, (cell_list{cell(0, 1, 1, 0), cell(0, 0, 0, 0)}));
        EXPECT_EQ(tested.storage().held().arrival_slots, 7U);
    }
}

TEST(OutputGroups, FollowTheQueueRecursionInOrder) {
    traffic::random_stream stream(2, "arrivals", 0);
    for (const int buffer : {0, 1, 5}) {
        constexpr int channels = 3;
        output_groups tested(1, channels, buffer, 1);
        int waiting = 0;
        std::uint64_t latest = 0;
        for (std::uint64_t slot = 0; slot < 2000; ++slot) {
            const cell_list arrivals = draw_arrivals(slot, {4, 1}, stream);
            cell_list dropped;
            cell_list read;
            cell_list sent;
            tested.admit(arrivals, dropped);
            tested.read(read);
            tested.release(sent);
            ASSERT_EQ(read, sent);
            const int present = waiting + static_cast<int>(arrivals.size());
            waiting = std::clamp(present - channels, 0, buffer);
            ASSERT_EQ(sent.size(), std::min(present, channels));
            ASSERT_EQ(dropped.size(), present - sent.size() - waiting);
            for (const cell each : sent)
                ASSERT_LE(std::exchange(latest, each.arrival_slot()), each.arrival_slot());
        }
    }
}

TEST(OutputGroups, FavourNoInputButKeepEachInputsOrder) {
    output_groups tested(1, 3, 0, 1);
    int lone_cell_first = 0;
    for (int slot = 0; slot < 9000; ++slot) {
        cell_list sent;
        tested.admit({cell(1, 0, 0), cell(2, 0, 0), cell(3, 1, 0)}, sent);
        tested.release(sent);
        ASSERT_LT(std::find(sent.begin(), sent.end(), cell(1, 0, 0)),
                  std::find(sent.begin(), sent.end(), cell(2, 0, 0)));
        lone_cell_first += sent[0].input() == 1 ? 1 : 0;
    }
    EXPECT_NEAR(lone_cell_first, 3000, 5 * 44.7);  // Five standard deviations.
}

}  // namespace
}  // namespace crosspoint::rtl
