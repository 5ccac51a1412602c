#include <algorithm>
#include <bit>

#include "traffic/lanes.hpp"
#include "traffic/slotted/sources.hpp"
#include "traffic/slotted/streamed_source.hpp"

namespace crosspoint::traffic {
namespace {

class packet_cell_source final : public streamed_source<packet_cell_source> {
public:
    packet_cell_source(const packet_parameters& packets, const pattern& destinations,
                       std::uint64_t seed)
        : streamed_source(seed, destinations.inputs()),
          starts_(packets.start.begin(), packets.start.end()),
          ends_(packets.end.begin(), packets.end.end()),
          destinations_(destinations),
          sending_to_(destinations.inputs(), idle),
          ending_(destinations.inputs(), coin(0)),
          longest_mean_(1 / *std::min_element(packets.end.begin(), packets.end.end())) {
        for (unsigned input = 0; input < destinations.inputs(); ++input) {
            draw_steady_state(input, packets);
        }
    }

    void emit(std::uint64_t slot, const cell_list& /*departed*/, cell_list& arrivals) override {
        cell* const first = arrivals.open(sending_to_.size() + 8);
#if defined(__x86_64__)
        if (in_lanes_) return arrivals.close(emit_in_lanes(slot, first));
#endif
        arrivals.close(emit_one_by_one(slot, first));
    }

    [[nodiscard]] double memory_slots() const override {
        return longest_mean_;
    }

private:
    static constexpr std::uint64_t idle = ~std::uint64_t{0};

    cell* emit_one_by_one(std::uint64_t slot, cell* next) {
        for (unsigned input = 0; input < sending_to_.size(); ++input) {
            const std::uint64_t output = sending_to_[input];
            if (output != idle) {
                const bool ends = ending_[input](streams_[input]);
                *next++ = cell(slot, input, static_cast<unsigned>(output), ends ? cell::last : 0);
                sending_to_[input] = ends ? idle : output;
            } else if (starts_[input](streams_[input])) {
                *next++ = begin_packet(slot, input);
            }
        }
        return next;
    }

    cell begin_packet(std::uint64_t slot, unsigned input) {
        const unsigned output = destinations_.draw(input, streams_[input]);
        ending_[input] = ends_[pair(input, output)];
        const std::uint64_t ends = ending_[input](streams_[input]) ? 1 : 0;
        sending_to_[input] = output | (0 - ends);
        return {slot, input, output, cell::first | static_cast<unsigned>(ends) * cell::last};
    }

#if defined(__x86_64__)
    // Every input tosses one coin. Those that start a packet hold its place in the list.
    [[CROSSPOINT_LANES]] cell* emit_in_lanes(std::uint64_t slot, cell* next) {
        constexpr std::uint64_t next_input = cell(0, 1, 0, 0).bits();
        const unsigned inputs = destinations_.inputs();
        const __m512i none = raw(word_lanes{} + idle);
        word_lanes cells =
            word_lanes{0, 1, 2, 3, 4, 5, 6, 7} * next_input + cell(slot, 0, 0, 0).bits();
        for (unsigned first = 0; first < inputs;) {
            cell* const group = next;
            std::uint64_t places = 0;
            for (const unsigned end = std::min(first + 64, inputs); first < end; first += 8) {
                const __mmask8 used = first_lanes(inputs - first);
                const __m512i outputs = raw(load_lanes(&sending_to_[first], used));
                const __mmask8 busy = _mm512_mask_cmpneq_epu64_mask(used, outputs, none);
                const __m512i coins = _mm512_mask_loadu_epi64(
                    raw(load_lanes(&starts_[first], used)), busy, &ending_[first]);
                const __mmask8 heads = _mm512_cmplt_epu64_mask(
                    raw(stream_lanes::draw(&streams_[first], used) >> 1), coins);
                const word_lanes plain = cells + as_words(_mm512_maskz_mov_epi64(busy, outputs));
                const __m512i made = _mm512_mask_mov_epi64(
                    raw(plain), heads, raw(plain + cell(0, 0, 0, cell::last).bits()));
                _mm512_mask_storeu_epi64(&sending_to_[first], heads, none);
                const __mmask8 sends = busy | heads;
                _mm512_storeu_si512(next, _mm512_maskz_compress_epi64(sends, made));
                places |= _pext_u64(sends ^ busy, sends) << (next - group);
                next += _mm_popcnt_u32(sends);
                cells += 8 * next_input;
            }
            for (; places != 0; places &= places - 1) {
                cell& place = group[std::countr_zero(places)];
                place = begin_packet(slot, place.input());
            }
        }
        return next;
    }
#endif

    [[nodiscard]] unsigned pair(unsigned input, unsigned output) const {
        return ends_.size() == 1 ? 0 : input * destinations_.outputs() + output;
    }

    // Between slots, an unfinished packet for output j has weight q t_j (1 - p_j) / p_j against a
    // free line's 1. A packet under way at slot 0 has no cell marked first.
    void draw_steady_state(unsigned input, const packet_parameters& packets) {
        double total = 1;
        for (unsigned output = 0; output < destinations_.outputs(); ++output) {
            const double end = packets.end[pair(input, output)];
            const double weight =
                packets.start[input] * destinations_.share(input, output) * (1 - end) / end;
            total += weight;
            if (!coin(weight / total)(streams_[input])) continue;
            sending_to_[input] = output;
            ending_[input] = ends_[pair(input, output)];
        }
    }

    std::vector<coin> starts_;
    std::vector<coin> ends_;
    pattern destinations_;
    std::vector<std::uint64_t> sending_to_;
    std::vector<coin> ending_;  // Of the packet that is being sent.
    double longest_mean_;
    bool in_lanes_ = destinations_.inputs() > 4 && support::use_lanes();
};

}  // namespace

double start_probability(double load, double mean_length) {
    return load / (mean_length * (1 - load) + load);
}

std::unique_ptr<cell_source> make_packet_source(const packet_parameters& packets,
                                                const pattern& destinations, std::uint64_t seed) {
    return std::make_unique<packet_cell_source>(packets, destinations, seed);
}

}  // namespace crosspoint::traffic
