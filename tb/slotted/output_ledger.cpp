#include "tb/slotted/output_ledger.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace crosspoint::tb {
namespace {

// The rows stay in the first cache.
constexpr std::size_t most_pending_counts = 2048;
constexpr std::size_t most_pending_slots = 32;

}  // namespace

output_ledger::output_ledger(const std::vector<double>& loads)
    : outputs_((loads.size() + lanes - 1) / lanes),
      width_(outputs_.size() * lanes),
      rows_(std::clamp(most_pending_counts / width_, std::size_t{8}, most_pending_slots)),
      counts_(rows_ * width_) {
    for (std::size_t output = 0; output < loads.size(); ++output) {
        outputs_[output / lanes].load[output % lanes] = static_cast<float>(loads[output]);
    }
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
    std::fill_n(counts_.begin(), std::exchange(rows_used_, 0) * width_, 0);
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
