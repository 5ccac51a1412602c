#include "tb/slotted/output_ledger.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "rtl_models/arbiters/arbiter_lanes.hpp"

namespace crosspoint::tb {
namespace {

// The rows stay in the first cache.
constexpr std::size_t most_pending_counts = 2048;
constexpr std::size_t most_pending_slots = 32;

// An entry of a row has the cells that went above those that came.
constexpr std::int32_t one_gone = 1 << 16;

void count_row_one_by_one(const slot_events& events, std::int32_t* row, std::size_t width) {
    std::fill_n(row, width, 0);
    for (const traffic::cell seen : events.arrivals) row[seen.output()] += 1;
    for (const traffic::cell seen : events.departures) row[seen.output()] += one_gone;
}

#if defined(__x86_64__)
// There are no more cells, and no more outputs, than lanes.
template <class Bytes>
[[CROSSPOINT_LANES]] __m512i count_by_output(const traffic::cell_list& cells) {
    using namespace rtl::lanes;
    const std::uint64_t used = _bzhi_u64(~0ULL, cells.size());
    std::array<traffic::word_lanes, sizeof(Bytes) / 8> words;
    for (unsigned block = 0; block < words.size(); ++block)
        words[block] = traffic::load_block(cells.begin(), used, block);
    const auto outputs = gathered<Bytes>(words.data(), constant<bytes<64>, start_of_word>());
    const Bytes exists = constant<Bytes, itself>() < each<Bytes>(cells.size()) ? ~Bytes{} : Bytes{};
    return resized<__m512i>(count(crossed(outputs, exists)));
}

constexpr unsigned source_of_entry(unsigned byte) {
    return byte / 4 + byte % 4 * 32;
}

template <unsigned Lanes>
[[CROSSPOINT_LANES, gnu::flatten]] void count_row_in_lanes(const slot_events& events,
                                                           std::int32_t* row, std::size_t width) {
    using namespace rtl::lanes;
    if (std::max(events.arrivals.size(), events.departures.size()) > Lanes) [[unlikely]]
        return count_row_one_by_one(events, row, width);
    const __m512i came = count_by_output<bytes<Lanes>>(events.arrivals);
    const __m512i went = count_by_output<bytes<Lanes>>(events.departures);
    // Bytes 0 and 2 of each entry. What overhangs the row is overwritten by the next.
    for (unsigned first = 0; first < Lanes; first += 16) {
        const bytes<64> sources = constant<bytes<64>, source_of_entry>() + each<bytes<64>>(first);
        _mm512_storeu_si512(row + first,
                            _mm512_maskz_permutex2var_epi8(0x5555'5555'5555'5555, came,
                                                           resized<__m512i>(sources), went));
    }
}
#endif

constexpr std::size_t most_lanes = 64;

auto best_row_counter([[maybe_unused]] std::size_t outputs) {
#if defined(__x86_64__)
    if (support::use_lanes() && outputs <= most_lanes) {
        if (outputs <= 16) return &count_row_in_lanes<16>;
        return outputs <= 32 ? &count_row_in_lanes<32> : &count_row_in_lanes<64>;
    }
#endif
    return &count_row_one_by_one;
}

}  // namespace

output_ledger::output_ledger(const std::vector<double>& loads)
    : outputs_((loads.size() + lanes - 1) / lanes),
      width_(outputs_.size() * lanes),
      rows_(std::clamp(most_pending_counts / width_, std::size_t{8}, most_pending_slots)),
      counts_(rows_ * width_ + most_lanes),
      count_row_(best_row_counter(loads.size())) {
    for (std::size_t output = 0; output < loads.size(); ++output) {
        outputs_[output / lanes].load[output % lanes] = static_cast<float>(loads[output]);
    }
}

void output_ledger::add(const slot_events& events) {
    std::int32_t* const row = &counts_[rows_used_ * width_];
    count_row_(events, row, width_);
    for (const traffic::cell seen : events.drops) row[seen.output()] += one_gone;
    if (++rows_used_ == rows_) work_out();
}

void output_ledger::work_out() {
    best_([this](auto /*wide*/) {
        using floats [[gnu::vector_size(4 * lanes)]] = float;
        using words [[gnu::vector_size(4 * lanes)]] = std::int32_t;
        using doubles [[gnu::vector_size(8 * lanes)]] = double;
        doubles real_areas{};
        doubles ideal_areas{};
        doubles excesses{};
        const std::int32_t* column = counts_.data();
        for (eight_outputs& state : outputs_) {
            floats load;
            floats real;
            floats ideal;
            std::memcpy(&load, &state.load, sizeof load);
            std::memcpy(&real, &state.real, sizeof real);
            std::memcpy(&ideal, &state.ideal, sizeof ideal);
            floats real_area{};
            floats ideal_area{};
            floats excess{};
            for (std::size_t row = 0; row < rows_used_; ++row) {
                words counts;
                std::memcpy(&counts, column + row * width_, sizeof counts);
                const floats came = __builtin_convertvector(counts & (one_gone - 1), floats);
                excess += real * (came - load) + 0.5F * came * (came - 1);
                real += came - __builtin_convertvector(counts >> 16, floats);
                ideal += came - 1;
                ideal = ideal > 0 ? ideal : 0;
                real_area += real;
                ideal_area += ideal;
            }
            std::memcpy(&state.real, &real, sizeof real);
            std::memcpy(&state.ideal, &ideal, sizeof ideal);
            real_areas += __builtin_convertvector(real_area, doubles);
            ideal_areas += __builtin_convertvector(ideal_area, doubles);
            excesses += __builtin_convertvector(excess, doubles);
            column += lanes;
        }
        for (unsigned lane = 0; lane < lanes; ++lane) {
            totals_.real_area += real_areas[lane];
            totals_.ideal_area += ideal_areas[lane];
            totals_.excess_found += excesses[lane];
        }
    });
    rows_used_ = 0;
}

bool output_ledger::is_ideal_empty(unsigned output) {
    if (rows_used_ > 0) work_out();
    return outputs_[output / lanes].ideal[output % lanes] == 0;
}

output_ledger::totals output_ledger::take() {
    work_out();
    return std::exchange(totals_, {});
}

}  // namespace crosspoint::tb
