#include "rtl_models/queues/depth_guard.hpp"

#include <algorithm>

#include "rtl_models/queues/input_queues.hpp"

namespace crosspoint::rtl {

// `in_flight` begins with a matrix of ones and ends with one of zeros, for its outermost counts.
depth_guard::side_counts::side_counts(const bit_matrix& shape, unsigned latency)
    : words_per_row(shape.words_per_row()),
      words(words_per_row * shape.rows()),
      levels(latency),
      longer(words * levels),
      in_flight(words * (levels + 2)),
      asked(words * levels) {
    std::fill_n(in_flight.begin(), words, ~std::uint64_t{0});
}

inline void depth_guard::side_counts::measure(std::size_t row, std::size_t column,
                                              std::uint32_t length) {
    const std::uint64_t bit = std::uint64_t{1} << column % 64;
    const std::size_t stride = words;
    std::uint64_t* word = &longer[row * words_per_row + column / 64];
    for (std::uint32_t level = 1, last = levels; level <= last; ++level, word += stride)
        *word = (*word & ~bit) | std::uint64_t{length > level} << column % 64;
}

inline void depth_guard::side_counts::claim(const bit_matrix& requests, unsigned oldest,
                                            bit_matrix& shown) {
    const std::size_t count = words;
    const auto each_word = [count](auto work) {
        for (std::size_t word = 0; word < count; ++word) work(word);
    };
    std::uint64_t* const asking = shown.words();
    std::uint64_t* const answered = &asked[oldest * count];
    std::copy_n(requests.words(), count, asking);
    for (unsigned level = 1; level <= levels; ++level) {
        const std::uint64_t* const claimed = &in_flight[level * count];
        const std::uint64_t* const has_more = &longer[(level - 1) * count];
        each_word([=](std::size_t word) { asking[word] &= has_more[word] | ~claimed[word]; });
    }
    // A count falls by taking the matrix above it, and rises by taking the one below.
    for (unsigned level = 1; level <= levels; ++level) {
        std::uint64_t* const own = &in_flight[level * count];
        each_word([=](std::size_t word) { own[word] &= own[word + count] | ~answered[word]; });
    }
    for (unsigned level = levels; level > 0; --level) {
        std::uint64_t* const own = &in_flight[level * count];
        const std::uint64_t* const below = own - count;
        each_word([=](std::size_t word) { own[word] |= below[word] & asking[word]; });
    }
    std::copy_n(asking, count, answered);
}

depth_guard::depth_guard(switch_size size, unsigned latency, bool by_input) : shown_(size) {
    sides_.emplace_back(shown_.by_output, latency);
    if (by_input) sides_.emplace_back(shown_.by_input, latency);
}

template <class Items, class PairOf>
void depth_guard::measure(const input_queues& queues, const Items& touched, PairOf pair_of) {
    // Of a queue that outputs share, only the head is known to be for the one that it requests.
    const std::size_t outputs = shown_.by_output.rows();
    if (queues.queues_per_input() != outputs) return;
    const bool by_input = sides_.size() > 1;
    for (const auto item : touched) {
        const connection pair = pair_of(item);
        const std::uint32_t length = queues.storage().size(pair.input * outputs + pair.output);
        sides_.front().measure(pair.output, pair.input, length);
        if (by_input) sides_.back().measure(pair.input, pair.output, length);
    }
}

void depth_guard::claim(const input_queues& queues, const cell_list& arrivals) {
    best_([&](auto /*wide*/) {
        measure(queues, arrivals,
                [](cell each) { return connection(each.input(), each.output()); });
        sides_.front().claim(queues.requests().by_output, oldest_, shown_.by_output);
        if (sides_.size() > 1)
            sides_.back().claim(queues.requests().by_input, oldest_, shown_.by_input);
    });
    oldest_ = oldest_ + 1 == sides_.front().levels ? 0 : oldest_ + 1;
}

void depth_guard::note_release(const input_queues& queues, const matching& chosen) {
    best_([&](auto /*wide*/) { measure(queues, chosen, [](connection made) { return made; }); });
}

}  // namespace crosspoint::rtl
