#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "tb/scenario/kinds.hpp"
#include "tb/slotted/design.hpp"
#include "tests/tb/support.hpp"

/// Faults for any slotted fabric, seeded at its ports. Each returns the failures of the run.
namespace crosspoint::tb {

/// Builds the hardware from `words` and `instead`, and everything else from `words` alone.
inline std::string failures_if_built_with(const std::string& words, const std::string& instead) {
    return failures_of(run_with_fault(scenario_of(words), [&](slotted_design& design) {
        const scenario other = scenario_of(words + ' ' + instead);
        design.hardware = fabric_of(other).slotted(other).hardware;
    }));
}

/// Lets `tamper` change what the switch is offered, and which sinks it thinks are ready.
inline std::string failures_if_misled(
    const std::string& words, const std::function<void(rtl::cell_list&, rtl::readiness&)>& tamper) {
    class misled final : public rtl::slotted_fabric {
    public:
        misled(std::unique_ptr<slotted_fabric> inner,
               std::function<void(rtl::cell_list&, rtl::readiness&)> change)
            : inner_(std::move(inner)), change_(std::move(change)) {}
        rtl::slot_outcome run_slot(const rtl::cell_list& offers,
                                   const rtl::readiness& ready) override {
            rtl::cell_list changed = offers;
            rtl::readiness seen = ready;
            change_(changed, seen);
            return inner_->run_slot(changed, seen);
        }
        [[nodiscard]] std::optional<rtl::inventory> held() const override { return inner_->held(); }

    private:
        std::unique_ptr<slotted_fabric> inner_;
        std::function<void(rtl::cell_list&, rtl::readiness&)> change_;
    };
    return failures_of(run_with_fault(scenario_of(words), [&](slotted_design& design) {
        design.hardware = rtl::black_box([&tamper, real = design.hardware] {
            return std::make_unique<misled>(rtl::make_fabric(real), tamper);
        });
    }));
}

}  // namespace crosspoint::tb
