#include <bit>

#include "tb/slotted/scoreboard.hpp"

namespace crosspoint::tb {
namespace {

unsigned bits_to_number(std::size_t count) {
    return static_cast<unsigned>(std::bit_width(count - 1));
}

// Where a queue has a power of two of outputs, its number is a choice of bits from the cell.
template <bool Sparse>
class bit_numbered final : public scoreboard {
public:
    bit_numbered(const scoreboard_rules& rules, unsigned queue_bits, unsigned width_bits,
                 std::optional<rtl::sparse_index> index = {})
        : scoreboard(rules, std::size_t{rules.size.inputs} << queue_bits, std::move(index)),
          queue_bits_(queue_bits),
          width_bits_(width_bits),
          chosen_(rtl::cell(0, traffic::max_ports - 1, ((1U << queue_bits) - 1) << width_bits, 0)
                      .bits()) {}

    void check(const port_events& events) override {
        best_([&]<class Wide>(Wide) {
#if defined(__x86_64__)
            if constexpr (Wide::value) {
                return check_with<Sparse>(events, [chosen = chosen_](rtl::cell seen) {
                    return rtl::wide::extract_bits(seen.bits(), chosen);
                });
            }
#endif
            check_with<Sparse>(events, [high = queue_bits_, low = width_bits_](rtl::cell seen) {
                return seen.input() << high | seen.output() >> low;
            });
        });
    }
    [[nodiscard]] std::size_t queue_of(rtl::cell seen) const override {
        return seen.input() << queue_bits_ | seen.output() >> width_bits_;
    }

private:
    unsigned queue_bits_;
    unsigned width_bits_;
    std::uint64_t chosen_;
    rtl::instruction_set best_;
};

}  // namespace

std::unique_ptr<scoreboard> make_input_scoreboard(const scoreboard_rules& rules) {
    const auto queues = static_cast<unsigned>(rules.queues / rules.size.inputs);
    const unsigned width = rules.size.outputs / queues;
    if (queues == 1 || std::has_single_bit(width)) {
        const unsigned high = bits_to_number(queues);
        const unsigned low = bits_to_number(width);
        if (rules.queues < rtl::sparse_index::worthwhile)
            return std::make_unique<bit_numbered<false>>(rules, high, low);
        return std::make_unique<bit_numbered<true>>(
            rules, high, low,
            rtl::sparse_index(std::size_t{rules.size.inputs} << high, 1U << high));
    }
    return make_scoreboard(rules, [queues, width](rtl::cell seen) {
        return seen.input() * queues + seen.output() / width;
    });
}

}  // namespace crosspoint::tb
