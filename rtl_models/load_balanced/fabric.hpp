#pragma once

#include "rtl_models/fabrics/slotted_fabric.hpp"
#include "rtl_models/load_balanced/reassembly.hpp"
#include "rtl_models/load_balanced/stages.hpp"

namespace crosspoint::rtl {

/// Throws std::invalid_argument unless the stages are of one size and each output meets each
/// central stage. Returns the number of ports.
unsigned checked_ports(const load_balanced_parameters& given);

/// The load-balanced switch for the fast engine. A cell departs when it is read from its central
/// VOQ; its output's reassembly unit registers it, and acts on it in the next slot.
class load_balanced_fabric final : public slotted_fabric {
public:
    explicit load_balanced_fabric(const load_balanced_parameters& given);

    void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) override;
    [[nodiscard]] inventory held() const override { return central_.held(); }
    [[nodiscard]] buffer_bank bank(unsigned stage) const override;
    /// Nothing in this switch is random. The copy has only the patterns and the VOQs' counters,
    /// which decide every drop; of its departures, only the number means anything.
    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t salt) const override;

    /// Of the latest slot.
    [[nodiscard]] const reassembly_events& packets() const { return packets_; }
    [[nodiscard]] std::uint64_t held_in_reassembly() const { return units_.held(); }

private:
    flow_links inputs_;
    pattern_counter first_pattern_;
    pattern_counter second_pattern_;
    central_queues central_;
    reassembly units_;
    matching first_setting_;
    matching second_setting_;
    linked_list writes_;
    linked_list reads_;
    reassembly_events packets_;
};

}  // namespace crosspoint::rtl
