#include "tb/slotted/departure_sums.hpp"

#include <bit>

#include "traffic/lanes.hpp"

namespace crosspoint::tb {
namespace {

using traffic::cell;

departure_sums add_one_by_one(const traffic::cell_list& departures) {
    departure_sums sums;
    std::uint64_t inputs = 0;
    std::uint64_t outputs = 0;
    for (const cell departed : departures) {
        sums.arrival_slots += departed.arrival_slot();
        inputs |= std::uint64_t{1} << departed.input() % 64;
        outputs |= std::uint64_t{1} << departed.output() % 64;
    }
    sums.inputs = std::popcount(inputs);
    sums.outputs = std::popcount(outputs);
    return sums;
}

#if defined(__x86_64__)
[[CROSSPOINT_LANES]] departure_sums add_in_lanes(const traffic::cell_list& departures) {
    using traffic::raw;
    constexpr int slot_place = std::countr_zero(cell(1, 0, 0, 0).bits());
    constexpr int input_place = std::countr_zero(cell(0, 1, 0, 0).bits());
    const __m512i one = _mm512_set1_epi64(1);
    traffic::word_lanes arrival_slots{};
    __m512i inputs{};
    __m512i outputs{};
    for (unsigned first = 0; first < departures.size(); first += 8) {
        const __mmask8 used = traffic::first_lanes(departures.size() - first);
        const traffic::word_lanes cells = traffic::load_lanes(departures.begin() + first, used);
        arrival_slots += cells >> slot_place;
        inputs |= _mm512_maskz_rolv_epi64(used, one, raw(cells >> input_place));
        outputs |= _mm512_maskz_rolv_epi64(used, one, raw(cells));
    }
    return {traffic::sum_of(arrival_slots),
            static_cast<std::uint32_t>(_mm_popcnt_u64(_mm512_reduce_or_epi64(inputs))),
            static_cast<std::uint32_t>(_mm_popcnt_u64(_mm512_reduce_or_epi64(outputs)))};
}
#endif

}  // namespace

departure_adder best_departure_adder() {
#if defined(__x86_64__)
    if (support::use_lanes()) return add_in_lanes;
#endif
    return add_one_by_one;
}

}  // namespace crosspoint::tb
