#pragma once

#include <functional>
#include <memory>

#include "rtl_models/circuit/circuit.hpp"
#include "rtl_models/load_balanced/reassembly.hpp"
#include "rtl_models/load_balanced/stages.hpp"

namespace crosspoint::rtl {

/// Throws std::invalid_argument unless the stages are of one size and each output meets each
/// central stage. Returns the number of ports.
unsigned checked_ports(const load_balanced_parameters& given);

/// The reassembly units behind their registers: they take the cells of one slot, and act on them as
/// the next begins.
class output_units {
public:
    output_units(unsigned ports, bool is_cyclic) : units_(ports, is_cyclic) {}

    void finish() { units_.commit(setting_, cells_, packets_); }
    void take(const matching& setting, const linked_list& cells, cell_list& arrived);

    /// Of the latest slot.
    [[nodiscard]] const reassembly_events& packets() const { return packets_; }
    /// Cells that have departed, but wait for their turn or for the rest of their packet.
    [[nodiscard]] std::uint64_t waiting() const { return units_.held(); }

    void reset();
    void levels(const level_visitor& visit) const;

private:
    reassembly units_;
    matching setting_;
    linked_list cells_;
    reassembly_events packets_;
};

/// The load-balanced switch. A cell departs when it is read from its central VOQ. Nothing in it
/// goes backward, so it neither refuses cells nor heeds its sinks. `watch` is told of the units of
/// each switch that is built.
circuit load_balanced_circuit(const load_balanced_parameters& given,
                              const std::function<void(const output_units&)>& watch);

/// Only the patterns and the VOQs' counters, which decide every drop, and are quick to copy. Of its
/// departures, only the number means anything.
std::unique_ptr<slotted_fabric> make_load_balanced_counters(const load_balanced_parameters& given);

}  // namespace crosspoint::rtl
