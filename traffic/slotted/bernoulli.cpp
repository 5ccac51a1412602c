#include "traffic/lanes.hpp"
#include "traffic/slotted/sources.hpp"
#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class bernoulli_source final : public streamed_source<bernoulli_source> {
public:
    bernoulli_source(const std::vector<double>& loads, const pattern& destinations,
                     std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          sends_(loads.begin(), loads.end()),
          destinations_(destinations) {}

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        cell* const first = arrivals.open(destinations_.inputs() + 8);
#if defined(__x86_64__)
        if (in_lanes_) return arrivals.close(emit_in_lanes(slot, first));
#endif
        arrivals.close(destinations_.is_uniform() ? emit_uniform(slot, first)
                                                  : emit_by_pattern(slot, first));
    }

private:
    cell* emit_by_pattern(std::uint64_t slot, cell* next) {
        for (unsigned input = 0; input < destinations_.inputs(); ++input) {
            if (!sends_[input](streams_[input])) continue;
            *next++ = cell(slot, input, destinations_.draw(input, streams_[input]));
        }
        return next;
    }

    // One draw times the outputs gives the output as its whole part, and a coin as its fraction.
    // Each outcome has its probability to within 2^-64.
    cell* emit_uniform(std::uint64_t slot, cell* next) {
        __extension__ using wide = unsigned __int128;
        const unsigned inputs = destinations_.inputs();
        const std::uint64_t outputs = destinations_.outputs();
        random_stream* const streams = &streams_[0];
        const coin* const sends = sends_.data();
        for (unsigned input = 0; input < inputs; ++input) {
            const std::uint64_t bits = streams[input]();
            *next = cell(slot, input, static_cast<unsigned>(wide{bits} * outputs >> 64));
            next += sends[input].heads(bits * outputs) ? 1 : 0;
        }
        return next;
    }

#if defined(__x86_64__)
    [[CROSSPOINT_LANES]] cell* emit_in_lanes(std::uint64_t slot, cell* next) {
        constexpr std::uint64_t next_input = cell(0, 1, 0, 0).bits();
        const unsigned inputs = destinations_.inputs();
        const word_lanes outputs = word_lanes{} + destinations_.outputs();
        random_stream* const streams = &streams_[0];
        const coin* const sends = sends_.data();
        word_lanes cells =
            word_lanes{0, 1, 2, 3, 4, 5, 6, 7} * next_input + cell(slot, 0, 0).bits();
        for (unsigned first = 0; first < inputs; first += 8, cells += 8 * next_input) {
            const __mmask8 used = first_lanes(inputs - first);
            const word_lanes bits = stream_lanes::draw(streams + first, used);
            const word_lanes whole =
                (half_product(bits >> 32, outputs) + (half_product(bits, outputs) >> 32)) >> 32;
            const __mmask8 heads = _mm512_cmplt_epu64_mask(raw(bits * outputs >> 1),
                                                           raw(load_lanes(sends + first, used)));
            _mm512_storeu_si512(next, _mm512_maskz_compress_epi64(heads, raw(cells + whole)));
            next += _mm_popcnt_u32(heads);
        }
        return next;
    }
#endif

    std::vector<coin> sends_;
    pattern destinations_;
    bool in_lanes_ = destinations_.is_uniform() && destinations_.inputs() > 4 &&
                     support::use_lanes();
};

}  // namespace

std::unique_ptr<cell_source> make_bernoulli_source(const std::vector<double>& loads,
                                                   const pattern& destinations,
                                                   std::uint64_t seed) {
    return std::make_unique<bernoulli_source>(loads, destinations, seed);
}

}  // namespace crosspoint::traffic
