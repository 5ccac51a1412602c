#pragma once

#include <crosspoint/traffic/cell.hpp>

#include <cstdint>
#include <utility>

#include "rtl_models/bits/large_table.hpp"
#include "rtl_models/links/cell_table.hpp"
#include "traffic/cell_class.hpp"

namespace crosspoint::tb {

using cell_tag = std::uint32_t;
inline constexpr cell_tag no_tag = 0;

/// A number for each cell in a switch that needs one, such as that of its packet. A ring has a row
/// for each recent slot, with a place for each input. Cells that outlast their row, and further
/// copies of a cell, go to a slower table. The ring grows while many do.
class cell_tags {
public:
    explicit cell_tags(unsigned inputs) : inputs_(inputs), ring_((mask_ + 1) * inputs) {}

    /// Call it in every slot, before `put`.
    void begin_slot(std::uint64_t slot);

    /// Reads and changes it during one loop, with its bookkeeping in registers.
    class editor {
    public:
        explicit editor(cell_tags& all)
            : all_(all),
              ring_(all.ring_.data()),
              inputs_(all.inputs_),
              mask_(all.mask_),
              surely_in_ring_(all.has_copies_ ? ~std::uint64_t{0} : all.oldest_slot_) {}

        void put(traffic::cell arrived, cell_tag tag) {
            cell_tag& place = place_of(arrived);
            if (place != no_tag) [[unlikely]]
                return all_.put_copy(arrived, tag);
            place = tag;
        }
        /// `no_tag` if there is no such cell.
        cell_tag take(traffic::cell gone) {
            if (traffic::slot_of(gone) < surely_in_ring_) [[unlikely]]
                return all_.take_from_anywhere(gone);
            return std::exchange(place_of(gone), no_tag);
        }

    private:
        [[nodiscard]] cell_tag& place_of(traffic::cell header) const {
            return ring_[(header.arrival_slot() & mask_) * inputs_ + header.input()];
        }

        cell_tags& all_;
        cell_tag* ring_;
        std::size_t inputs_;
        std::size_t mask_;
        std::uint64_t surely_in_ring_;  // From this slot on.
    };

private:
    [[gnu::noinline]] void put_copy(traffic::cell arrived, cell_tag tag);
    [[gnu::noinline]] cell_tag take_from_anywhere(traffic::cell gone);
    void grow(std::uint64_t slot);
    [[nodiscard]] cell_tag* row_of(std::uint64_t slot) { return &ring_[(slot & mask_) * inputs_]; }

    std::size_t inputs_;
    std::size_t mask_ = 63;
    rtl::large_table<cell_tag> ring_;
    std::uint64_t oldest_slot_ = 0;  // Of the ring.
    bool has_copies_ = false;
    rtl::cell_table<cell_tag> copies_;
    rtl::cell_table<cell_tag> lingering_;  // By slot and input alone.
};

}  // namespace crosspoint::tb
