#pragma once

#include <crosspoint/traffic/slot_list.hpp>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/either.hpp"

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

namespace crosspoint::rtl {

/// Where the record of each queue lies in a table, for more queues than the caches hold. A switch
/// of 1,024 ports has a million queues, of which about one in a hundred has cells. Those borrow one
/// of a few places that their row of adjacent queues shares, and which therefore stay cached. Only
/// when these run out does a queue use its home, the place with its own number.
///
/// A place that is given back, and a home that is not in use, must hold the record of an empty
/// queue.
class sparse_index {
public:
    /// From this many queues on, looking one up costs less than missing the caches.
    static constexpr std::size_t worthwhile = (1 << 16) + 1;

    /// A row has about `row_length` queues.
    sparse_index(std::size_t queues, unsigned row_length)
        : homes_(queues),
          row_bits_(static_cast<unsigned>(std::bit_width(row_length)) - 1),
          rows_((queues >> row_bits_) + 1),
          at_home_(rows_.size()) {
        for (row& each : rows_) each.keys.fill(vacant);
    }

    /// The size of the table.
    [[nodiscard]] std::size_t places() const { return homes_ + rows_.size() * ways; }

    [[nodiscard]] std::size_t find(std::size_t queue) const {
        const std::size_t number = queue >> row_bits_;
        const std::uint32_t own = rows_[number].ways_with(key_of(queue));
        if (own == 0) [[unlikely]]
            return queue;
        return homes_ + number * ways + std::countr_zero(own);
    }

    /// The places of the queues of `items`, valid until the next call. Their records in `table` are
    /// prefetched.
    template <class Items, class QueueOf, class Record>
    const std::uint32_t* find_each(const Items& items, QueueOf queue_of, const Record* table) {
        return list_places(items, table, [&](auto item) { return find(queue_of(item)); });
    }

    /// The same for queues that are each about to get a cell. `is_empty` takes a record.
    template <class Items, class QueueOf, class Record, class IsEmpty>
    const std::uint32_t* claim_each(const Items& items, QueueOf queue_of, const Record* table,
                                    IsEmpty is_empty) {
        if (all_at_home_ > rows_.size()) {
            for (const auto item : items) __builtin_prefetch(table + queue_of(item));
        }
        return list_places(items, table, [&](auto item) -> std::size_t {
            const std::size_t queue = queue_of(item);
            const std::size_t number = queue >> row_bits_;
            row& shared = rows_[number];
            const std::uint32_t own = shared.ways_with(key_of(queue));
            const std::uint32_t free = shared.ways_with(vacant);
            if (support::either(own != 0, 1U, at_home_[number] == 0 ? free : 0) == 0) [[unlikely]] {
                if (!is_empty(table[queue])) return queue;
                if (free == 0) {
                    ++at_home_[number];  // Too often, at worst, which only costs time.
                    ++all_at_home_;
                    return queue;
                }
            }
            const unsigned way = std::countr_zero(std::uint64_t{free} << ways | own) % ways;
            shared.keys[way] = key_of(queue);
            return homes_ + number * ways + way;
        });
    }

    /// Once a cell has left the queue at `place`.
    void give_back_if(bool is_empty, std::size_t place) {
        if (place < homes_) [[unlikely]] {
            at_home_[place >> row_bits_] -= is_empty ? 1 : 0;
            all_at_home_ -= is_empty ? 1 : 0;
            return;
        }
        rows_[(place - homes_) / ways].keys[(place - homes_) % ways] |=
            static_cast<std::uint16_t>(-static_cast<int>(is_empty));
    }

private:
    static constexpr unsigned ways = 32;
    static constexpr std::uint16_t vacant = 0xffff;

    struct alignas(64) row {
        std::array<std::uint16_t, ways> keys;

        [[nodiscard]] std::uint32_t ways_with(std::uint16_t key) const {
            std::uint32_t found = 0;
#if defined(__x86_64__)
            const __m128i wanted = _mm_set1_epi16(static_cast<short>(key));
            const auto* const eights = reinterpret_cast<const __m128i*>(keys.data());
            for (unsigned first = 0; first < ways / 8; first += 2) {
                const __m128i equal = _mm_packs_epi16(_mm_cmpeq_epi16(eights[first], wanted),
                                                      _mm_cmpeq_epi16(eights[first + 1], wanted));
                found |= static_cast<std::uint32_t>(_mm_movemask_epi8(equal)) << 8 * first;
            }
#else
            for (unsigned way = 0; way < ways; ++way)
                found |= std::uint32_t{keys[way] == key} << way;
#endif
            return found;
        }
    };

    template <class Items, class Record, class PlaceOf>
    const std::uint32_t* list_places(const Items& items, const Record* table, PlaceOf place_of) {
        listed_.clear();
        std::uint32_t* next = listed_.open(items.size());
        const std::uint32_t* const first = next;
        for (const auto item : items) {
            const std::size_t place = place_of(item);
            __builtin_prefetch(table + place);
            *next++ = static_cast<std::uint32_t>(place);
        }
        return first;
    }

    // Rows are shorter than 2^15, so these bits tell a row's queues apart.
    static std::uint16_t key_of(std::size_t queue) {
        return queue & 0x7fff;
    }

    std::size_t homes_;
    std::size_t row_bits_;
    std::vector<row> rows_;
    std::vector<std::uint32_t> at_home_;  // Of each row, the queues with cells that are at home.
    std::size_t all_at_home_ = 0;
    traffic::slot_list<std::uint32_t> listed_;
};

}  // namespace crosspoint::rtl
