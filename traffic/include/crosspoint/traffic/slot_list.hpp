#pragma once

#include <algorithm>
#include <cstdint>
#include <initializer_list>
#include <ostream>
#include <vector>

namespace crosspoint::traffic {

/// A list that is refilled every slot. Unlike a vector it can be written through a bare pointer,
/// with no initialisation and no capacity check for each item.
template <class Item>
class slot_list {
public:
    using value_type = Item;

    slot_list() = default;
    slot_list(std::initializer_list<Item> items)
        : items_(items), size_(static_cast<std::uint32_t>(items.size())) {}
    slot_list(const slot_list& other) { append(other); }
    slot_list& operator=(const slot_list& other) {
        if (this != &other) {
            clear();
            append(other);
        }
        return *this;
    }
    ~slot_list() = default;

    [[nodiscard]] std::uint32_t size() const { return size_; }
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] const Item* begin() const { return items_.data(); }
    [[nodiscard]] const Item* end() const { return items_.data() + size_; }
    [[nodiscard]] Item* begin() { return items_.data(); }
    [[nodiscard]] Item* end() { return items_.data() + size_; }
    const Item& operator[](std::size_t index) const { return items_[index]; }

    void clear() { size_ = 0; }
    void push_back(Item item) {
        *open(1) = item;
        ++size_;
    }
    void append(const slot_list& more) {
        Item* const place = open(more.size());
        close(std::copy(more.begin(), more.end(), place));
    }

    /// Room for `most` more items. Write them, then pass their end to `close`.
    Item* open(std::size_t most) {
        if (size_ + most > items_.size()) [[unlikely]]
            grow(most);
        return end();
    }
    void close(const Item* new_end) { size_ = static_cast<std::uint32_t>(new_end - begin()); }

    friend bool operator==(const slot_list& left, const slot_list& right) {
        return std::equal(left.begin(), left.end(), right.begin(), right.end());
    }
    friend std::ostream& operator<<(std::ostream& out, const slot_list& list) {
        out << '{';
        for (const Item& item : list) out << (&item == list.begin() ? "" : " ") << item;
        return out << '}';
    }

private:
    [[gnu::noinline]] void grow(std::size_t most) {
        items_.resize(std::max(size_ + most, 2 * items_.size()));
    }

    std::vector<Item> items_;
    std::uint32_t size_ = 0;
};

}  // namespace crosspoint::traffic
