#include "rtl_models/load_balanced/growing_block.hpp"

#include <sys/mman.h>

#include <new>

#include "rtl_models/bits/huge_pages.hpp"

namespace crosspoint::rtl {

growing_block::~growing_block() {
    if (start_ != nullptr) munmap(start_, bytes_);
}

void growing_block::reserve(std::size_t bytes) {
    if (bytes <= bytes_) return;
    const bool is_large = bytes > huge_page / 16;
    bytes = is_large ? in_whole_huge_pages(bytes) : huge_page / 16;
    void* const start = start_ == nullptr ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                                                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                                          : mremap(start_, bytes_, bytes, MREMAP_MAYMOVE);
    if (start == MAP_FAILED) throw std::bad_alloc();
    if (is_large) ask_for_huge_pages(start, bytes);
    start_ = start;
    bytes_ = bytes;
}

}  // namespace crosspoint::rtl
