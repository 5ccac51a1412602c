#include "rtl_models/schedulers/wavefront.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "rtl_models/schedulers/copyable.hpp"

namespace crosspoint::rtl {
namespace {

class wavefront final : public copyable_scheduler<wavefront> {
public:
    explicit wavefront(switch_size size)
        : size_(size), diagonals_(std::max(size.inputs, size.outputs)) {}

    void choose(const request_matrix& requests, matching& chosen) const override {
        free_inputs_.resize(size_.inputs);
        std::iota(free_inputs_.begin(), free_inputs_.end(), 0);
        output_taken_.assign(size_.outputs, 0);
        for (unsigned wave = 0; wave < diagonals_ && !free_inputs_.empty(); ++wave) {
            std::erase_if(free_inputs_, [&](unsigned input) {
                const unsigned output = (first_ + wave + diagonals_ - input) % diagonals_;
                if (output >= size_.outputs || output_taken_[output] != 0) return false;
                if (!requests.test(input, output)) return false;
                output_taken_[output] = 1;
                chosen.push_back({input, output});
                return true;
            });
        }
    }

    void commit(const request_matrix& /*requests*/, const matching& /*chosen*/) override {
        first_ = (first_ + 1) % diagonals_;
    }

private:
    switch_size size_;
    unsigned diagonals_;
    unsigned first_ = 0;
    mutable std::vector<unsigned> free_inputs_;
    mutable std::vector<std::uint8_t> output_taken_;
};

}  // namespace

std::unique_ptr<scheduler> make_wavefront(const scheduler_parameters& parameters) {
    return std::make_unique<wavefront>(parameters.size);
}

}  // namespace crosspoint::rtl
