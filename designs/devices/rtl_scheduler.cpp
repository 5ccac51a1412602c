#include "designs/devices/rtl_scheduler.hpp"

#include <fmt/core.h>

#include <deque>

#include "rtl_models/bits/rows.hpp"

namespace crosspoint::designs {
namespace {

class rtl_scheduler final : public rtl::scheduler {
public:
    rtl_scheduler(std::shared_ptr<const rtl_design> design, unsigned outputs, std::uint64_t seed)
        : design_(std::move(design)),
          outputs_(outputs),
          seed_(seed),
          request_(design_->terms.requesters()) {
        for (unsigned first = 0; first < outputs; first += design_->terms.outputs) {
            instances_.emplace_back(design_, seed).power_up();
        }
    }

    void choose(const rtl::request_matrix& requests, rtl::matching& chosen) const override {
        const unsigned width = design_->terms.outputs;
        for (unsigned index = 0; index < instances_.size(); ++index) {
            const answer& shown = offer(requests, index);
            if (shown.stray_index) {
                throw std::invalid_argument(
                    fmt::format("in cycle {}, {} grants index {}, and there is no such port",
                                shown.cycle, design_->spec.sources.top, *shown.stray_index));
            }
            for_each_member(shown.grant, [&](std::size_t bit) {
                chosen.push_back({static_cast<unsigned>(bit / width),
                                  static_cast<unsigned>(index * width + bit % width)});
            });
        }
        offered_ = requests.by_input;
    }

    void commit(const rtl::request_matrix& requests, const rtl::matching& /*chosen*/) override {
        const bool settled = offered_ == requests.by_input;
        for (unsigned index = 0; index < instances_.size(); ++index) {
            if (!settled) offer(requests, index);
            instances_[index].finish_step(true);
        }
        offered_.reset();
        has_run_ = true;
    }

    [[nodiscard]] std::unique_ptr<rtl::scheduler> clone() const override {
        if (has_run_) {
            throw std::invalid_argument(fmt::format(
                "this needs copies of a running switch, and the RTL of {} cannot be copied",
                design_->spec.sources.top));
        }
        return std::make_unique<rtl_scheduler>(design_, outputs_, seed_);
    }

private:
    const answer& offer(const rtl::request_matrix& requests, unsigned index) const {
        request_.reset();
        if (design_->terms.outputs == 1) {
            rtl::for_each_in_row(requests.by_output, index,
                                 [&](unsigned input) { request_.set(input); });
        } else {
            rtl::for_each_request(requests, [&](unsigned /*input*/, unsigned /*output*/,
                                                unsigned bit) { request_.set(bit); });
        }
        return instances_[index].offer(request_);
    }

    std::shared_ptr<const rtl_design> design_;
    unsigned outputs_;
    std::uint64_t seed_;
    bool has_run_ = false;
    // Offering a request moves wires, but no register.
    mutable std::deque<rtl_device> instances_;
    mutable requester_set request_;
    mutable std::optional<rtl::bit_matrix> offered_;  ///< Since the last clock edge.
};

}  // namespace

std::unique_ptr<rtl::scheduler> make_rtl_scheduler(std::shared_ptr<const rtl_design> design,
                                                   unsigned outputs, std::uint64_t seed) {
    return std::make_unique<rtl_scheduler>(std::move(design), outputs, seed);
}

}  // namespace crosspoint::designs
