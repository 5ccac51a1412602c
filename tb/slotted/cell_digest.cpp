#include "tb/slotted/cell_digest.hpp"

#include "tb/measure/digest.hpp"
#include "traffic/lanes.hpp"

namespace crosspoint::tb {
namespace {

std::uint64_t hash_one_by_one(std::uint64_t when, const traffic::cell_list& cells) {
    std::uint64_t sum = 0;
    for (const traffic::cell each : cells) sum += digest_event(when, each.bits());
    return sum;
}

#if defined(__x86_64__)
[[CROSSPOINT_LANES]] std::uint64_t hash_in_lanes(std::uint64_t when,
                                                 const traffic::cell_list& cells) {
    __m512i sums{};
    for (unsigned first = 0; first < cells.size(); first += 8) {
        const __mmask8 used = traffic::first_lanes(cells.size() - first);
        const traffic::word_lanes words = traffic::load_lanes(cells.begin() + first, used);
        const auto hashes = traffic::folded_product(words ^ when, words ^ digest_twist);
        sums = _mm512_mask_add_epi64(sums, used, sums, traffic::raw(hashes));
    }
    return traffic::sum_of(traffic::as_words(sums));
}
#endif

}  // namespace

cell_digest::cell_digest() : hash_all_(hash_one_by_one) {
#if defined(__x86_64__)
    if (support::use_lanes()) hash_all_ = hash_in_lanes;
#endif
}

void cell_digest::add(std::uint64_t slot, const traffic::cell_list& departures,
                      const traffic::cell_list& drops) {
    value_ += hash_all_(digest_time(slot, false), departures);
    if (!drops.empty()) value_ += hash_one_by_one(digest_time(slot, true), drops);
}

}  // namespace crosspoint::tb
