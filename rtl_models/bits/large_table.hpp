#pragma once

#include <cstddef>
#include <vector>

namespace crosspoint::rtl {

void* allocate_table(std::size_t bytes);
void free_table(void* table, std::size_t bytes);

template <class Item>
struct table_allocator {
    using value_type = Item;

    table_allocator() = default;
    template <class Other>
    explicit table_allocator(table_allocator<Other> /*other*/) {}

    static Item* allocate(std::size_t count) {
        return static_cast<Item*>(allocate_table(count * sizeof(Item)));
    }
    static void deallocate(Item* items, std::size_t count) {
        free_table(items, count * sizeof(Item));
    }
    friend bool operator==(table_allocator, table_allocator) = default;
};

/// A vector that is read at random, such as one with an entry for each pair of ports. From half a
/// megabyte up it asks for huge pages, since each access would otherwise miss the TLB.
template <class Item>
using large_table = std::vector<Item, table_allocator<Item>>;

}  // namespace crosspoint::rtl
