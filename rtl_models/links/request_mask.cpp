#include "rtl_models/links/request_mask.hpp"

#include <array>

#include "rtl_models/bits/rows.hpp"

namespace crosspoint::rtl {

void request_mask::apply(const request_matrix& requests, const readiness& ready,
                         unsigned of_class) {
    const bool has_queues = !requests.queues.empty();
    if (has_queues) {
        shown_.queues.resize(requests.queues.size());
        for_each_request(shown_, [&](unsigned /*input*/, unsigned /*output*/, unsigned index) {
            shown_.queues[index] = {};
        });
    }
    shown_.by_input = requests.by_input;
    shown_.by_output = requests.by_output;

    const std::size_t width = requests.by_input.words_per_row();
    std::array<std::uint64_t, traffic::max_ports / 64> open{};
    for (unsigned output = 0; output < requests.by_output.rows(); ++output) {
        const std::uint64_t takes = ready.takes(output, of_class) ? 1 : 0;
        open[output / 64] |= takes << output % 64;
        for (std::size_t word = 0; word < width; ++word)
            shown_.by_output.words()[output * width + word] *= takes;
    }
    for (unsigned input = 0; input < requests.by_input.rows(); ++input) {
        for (std::size_t word = 0; word < width; ++word)
            shown_.by_input.words()[input * width + word] &= open[word];
    }

    if (!has_queues) return;
    for_each_request(shown_, [&](unsigned /*input*/, unsigned /*output*/, unsigned index) {
        shown_.queues[index] = requests.queues[index];
    });
}

}  // namespace crosspoint::rtl
