#include "designs/devices/rtl_scheduler.hpp"

#include <fmt/core.h>

#include <algorithm>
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
          parks_(design_->terms.parks || design_->terms.buffer != buffering::none),
          request_(design_->terms.requesters()) {
        for (unsigned first = 0; first < outputs; first += design_->terms.outputs) {
            instances_.emplace_back(design_, seed).power_up();
            asked_.emplace_back(design_->terms.latency_steps + 1, request_);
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
            // A parked grant counts only with the request that it answers.
            const requester_set& answered = asked_[index].front();
            for_each_member(shown.grant, [&](std::size_t bit) {
                if (parks_ && !answered[bit]) return;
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
            if (parks_) {
                std::rotate(asked_[index].begin(), asked_[index].begin() + 1, asked_[index].end());
            }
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
        if (parks_) asked_[index].back() = request_;
        return instances_[index].offer(request_);
    }

    std::shared_ptr<const rtl_design> design_;
    unsigned outputs_;
    std::uint64_t seed_;
    bool parks_;
    bool has_run_ = false;
    // Offering a request moves wires, but no register.
    mutable std::deque<rtl_device> instances_;
    mutable requester_set request_;
    mutable std::vector<std::vector<requester_set>> asked_;  ///< By instance, the oldest first.
    mutable std::optional<rtl::bit_matrix> offered_;         ///< Since the last clock edge.
};

}  // namespace

std::unique_ptr<rtl::scheduler> make_rtl_scheduler(std::shared_ptr<const rtl_design> design,
                                                   unsigned outputs, std::uint64_t seed) {
    if (design->terms.grants > 1 || design->terms.buffer == buffering::at_inputs) {
        throw std::invalid_argument(fmt::format(
            "{} may serve several ports at once, and an output of a fabric takes one cell a slot",
            design->spec.sources.top));
    }
    return std::make_unique<rtl_scheduler>(std::move(design), outputs, seed);
}

}  // namespace crosspoint::designs
