#include "rtl_models/bits/large_table.hpp"

#include <sys/mman.h>

#include <new>

namespace crosspoint::rtl {
namespace {

constexpr std::size_t huge_page = 1 << 21;

bool is_large(std::size_t bytes) {
    return bytes >= huge_page / 4;
}

}  // namespace

void* allocate_table(std::size_t bytes) {
    if (!is_large(bytes)) return operator new(bytes);
    const std::size_t whole_pages = (bytes + huge_page - 1) / huge_page * huge_page;
    void* const table = operator new (whole_pages, std::align_val_t{huge_page});
#ifdef MADV_HUGEPAGE
    madvise(table, whole_pages, MADV_HUGEPAGE);  // Only advice, so a refusal changes nothing.
#endif
    return table;
}

void free_table(void* table, std::size_t bytes) {
    if (!is_large(bytes)) return operator delete(table);
    operator delete (table, std::align_val_t{huge_page});
}

}  // namespace crosspoint::rtl
