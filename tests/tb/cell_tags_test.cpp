#include "tb/packets/cell_tags.hpp"

#include <crosspoint/traffic/random_stream.hpp>

#include <gtest/gtest.h>

#include <map>
#include <utility>

namespace crosspoint::tb {
namespace {

TEST(CellTags, ComeBackAfterAnyStayAndForEveryCopy) {
    for (const unsigned copies : {1, 3}) {
        constexpr unsigned inputs = 5;
        cell_tags tags(inputs);
        traffic::random_stream stream(copies, "stays", 0);
        std::multimap<std::uint64_t, std::pair<traffic::cell, cell_tag>> by_departure;
        cell_tag latest = no_tag;
        for (std::uint64_t slot = 0; slot < 4000 || !by_departure.empty(); ++slot) {
            tags.begin_slot(slot);
            for (unsigned copy = 0; copy < copies * inputs && slot < 4000; ++copy) {
                if (stream.below(3) == 0) continue;
                const traffic::cell arrived =
                    traffic::with_class({slot, copy / copies, copy % copies}, slot % 2);
                cell_tags::editor(tags).put(arrived, ++latest);
                // Stays lengthen, so that cells linger and the ring grows.
                by_departure.insert(
                    {slot + stream.below(1 + static_cast<unsigned>(slot) / 4), {arrived, latest}});
            }
            for (; by_departure.contains(slot); by_departure.erase(by_departure.begin())) {
                const auto [gone, tag] = by_departure.begin()->second;
                ASSERT_EQ(cell_tags::editor(tags).take(gone), tag) << gone;
                if (copies == 1) {
                    ASSERT_EQ(cell_tags::editor(tags).take(gone), no_tag) << gone;
                }
            }
        }
    }
}

}  // namespace
}  // namespace crosspoint::tb
