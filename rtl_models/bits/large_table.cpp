#include "rtl_models/bits/large_table.hpp"

#include <new>

#include "rtl_models/bits/huge_pages.hpp"

namespace crosspoint::rtl {
namespace {

bool is_large(std::size_t bytes) {
    return bytes >= huge_page / 4;
}

}  // namespace

void* allocate_table(std::size_t bytes) {
    if (!is_large(bytes)) return operator new(bytes);
    const std::size_t whole_pages = in_whole_huge_pages(bytes);
    void* const table = operator new (whole_pages, std::align_val_t{huge_page});
    ask_for_huge_pages(table, whole_pages);
    return table;
}

void free_table(void* table, std::size_t bytes) {
    if (!is_large(bytes)) return operator delete(table);
    operator delete (table, std::align_val_t{huge_page});
}

}  // namespace crosspoint::rtl
