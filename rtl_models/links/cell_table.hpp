#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <bit>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace crosspoint::rtl {

/// What does not steer a cell, such as its payload or its origin, kept under the cell's identity
/// while a switch carries the header. Memory follows the most cells held. A header that is put
/// twice has two entries.
template <class Value>
class cell_table {
public:
    [[nodiscard]] std::size_t size() const { return size_; }

    void put(cell header, Value value) {
        if (2 * ++size_ > entries_.size()) grow();
        place({header.bits(), std::move(value)});
    }

    /// Null if there is none. The pointer lasts until the next `put` or `take`.
    [[nodiscard]] const Value* find(cell header) const {
        const entry& found = entries_[index_of(header.bits())];
        return found.key == vacant ? nullptr : &found.value;
    }

    /// Removes the entry, if there is one.
    std::optional<Value> take(cell header) {
        std::size_t hole = index_of(header.bits());
        if (entries_[hole].key == vacant) return std::nullopt;
        std::optional<Value> taken(std::move(entries_[hole].value));
        // Later entries of the run move up, unless that would put them before their home.
        for (std::size_t index = next(hole); entries_[index].key != vacant; index = next(index)) {
            if (distance(home(entries_[index].key), index) < distance(hole, index)) continue;
            entries_[std::exchange(hole, index)] = std::move(entries_[index]);
        }
        entries_[hole].key = vacant;
        --size_;
        return taken;
    }

private:
    static constexpr std::uint64_t vacant = ~std::uint64_t{0};  // No switch has these ports.
    struct entry {
        std::uint64_t key = vacant;
        Value value{};
    };

    // Fibonacci hashing, and linear probing in a table that is at most half full.
    [[nodiscard]] std::size_t home(std::uint64_t key) const {
        return (key ^ key >> 24) * 0x9e3779b97f4a7c15 >> std::countl_zero(entries_.size() - 1);
    }
    [[nodiscard]] std::size_t distance(std::size_t from, std::size_t to) const {
        return (to - from) & (entries_.size() - 1);
    }
    [[nodiscard]] std::size_t next(std::size_t index) const { return distance(0, index + 1); }

    [[nodiscard]] std::size_t index_of(std::uint64_t key) const {
        std::size_t index = home(key);
        while (entries_[index].key != key && entries_[index].key != vacant) index = next(index);
        return index;
    }

    void place(entry added) {
        std::size_t index = home(added.key);
        while (entries_[index].key != vacant) index = next(index);
        entries_[index] = std::move(added);
    }

    void grow() {
        for (entry& old : std::exchange(entries_, std::vector<entry>(2 * entries_.size()))) {
            if (old.key != vacant) place(std::move(old));
        }
    }

    std::vector<entry> entries_ = std::vector<entry>(16);
    std::size_t size_ = 0;
};

}  // namespace crosspoint::rtl
