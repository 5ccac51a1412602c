#include "rtl_models/schedulers/wavefront.hpp"

#include <algorithm>

#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/schedulers/copyable.hpp"

namespace crosspoint::rtl {
namespace {

// As the wave moves, each input passes the outputs in rising order. So it can sleep until the wave
// reaches its next request for an output that is still free.
class wavefront final : public copyable_scheduler<wavefront> {
public:
    explicit wavefront(switch_size size)
        : size_(size),
          diagonals_(std::max(size.inputs, size.outputs)),
          sleepers_(diagonals_, size.inputs),
          tuned_(sleepers_.words_per_row()) {}

    void choose(const request_matrix& requests, matching& chosen) const override {
        connection* const first = chosen.open(size_.inputs);
        tuned_(
            [&]<class Tuning>(Tuning) { chosen.close(match<Tuning>(requests.by_input, first)); });
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        first_ = wrapped(first_ + 1);
    }

private:
    [[nodiscard]] unsigned wrapped(unsigned sum) const { return std::min(sum, sum - diagonals_); }

    template <class Tuning>
    connection* match(const bit_matrix& requests, connection* next) const {
        using mask = typename Tuning::mask;
        std::uint64_t* const sleepers = sleepers_.words();
        mask outputs = mask::first(size_.outputs);
        mask waves;  // Those that wake an input, counted from the first.
        const auto output_at = [&](unsigned input, unsigned wave) {
            return wrapped(wrapped(first_ + wave) + diagonals_ - input);
        };
        const auto sleep = [&](unsigned input) {
            const mask wanted = mask::of_row(requests.words(), input) & outputs;
            if (!wanted.any()) return;
            const unsigned start = output_at(input, 0);
            const unsigned wave = wrapped(wanted.next_from(start) + diagonals_ - start);
            sleepers[wave * Tuning::words + mask::word_of(input)] |= mask::bit(input);
            waves.add(wave);
        };
        for (unsigned input = 0; input < size_.inputs; ++input) sleep(input);
        for (unsigned wave = 0; waves.any(); waves.remove(wave)) {
            wave = waves.next_from(wave);
            mask::of_row(sleepers, wave).for_each([&](unsigned input) {
                const unsigned output = output_at(input, wave);
                if (!outputs.has(output)) return sleep(input);
                outputs.remove(output);
                *next++ = connection(input, output);
            });
            mask{}.to_row(sleepers, wave);
        }
        return next;
    }

    switch_size size_;
    unsigned diagonals_;
    unsigned first_ = 0;
    mutable bit_matrix sleepers_;  ///< The inputs that each wave wakes; all zero between calls.
    tuner tuned_;
};

}  // namespace

std::unique_ptr<scheduler> make_wavefront(const scheduler_parameters& parameters) {
    return std::make_unique<wavefront>(parameters.size);
}

}  // namespace crosspoint::rtl
