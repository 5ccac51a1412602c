#pragma once

#include <sys/mman.h>

#include <cstddef>

namespace crosspoint::rtl {

inline constexpr std::size_t huge_page = 1 << 21;

constexpr std::size_t in_whole_huge_pages(std::size_t bytes) {
    return (bytes + huge_page - 1) / huge_page * huge_page;
}

/// Only advice, so a refusal changes nothing.
inline void ask_for_huge_pages(void* start, std::size_t bytes) {
    madvise(start, bytes, MADV_HUGEPAGE);
}

}  // namespace crosspoint::rtl
