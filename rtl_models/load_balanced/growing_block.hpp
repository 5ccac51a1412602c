#pragma once

#include <cstddef>
#include <utility>

namespace crosspoint::rtl {

/// Memory that grows by remapping its pages, where a vector would need room for a copy beside it.
/// Like a `large_table`, it asks for huge pages once it is large.
class growing_block {
public:
    growing_block() = default;
    growing_block(growing_block&& other) noexcept { *this = std::move(other); }
    growing_block& operator=(growing_block&& other) noexcept {
        std::swap(start_, other.start_);
        std::swap(bytes_, other.bytes_);
        return *this;
    }
    ~growing_block();

    [[nodiscard]] void* data() const { return start_; }
    /// Keeps the contents, perhaps at another address. Throws std::bad_alloc.
    void reserve(std::size_t bytes);

private:
    void* start_ = nullptr;
    std::size_t bytes_ = 0;
};

}  // namespace crosspoint::rtl
