#include "rtl_models/load_balanced/fabric.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

namespace crosspoint::rtl {

unsigned checked_ports(const load_balanced_parameters& given) {
    const unsigned ports = given.first_stage.ports();
    if (given.second_stage.ports() != ports) {
        throw std::invalid_argument("both stages of a load-balanced switch need as many ports");
    }
    std::vector<bool> met(ports * ports, false);
    for (std::uint64_t slot = 0; slot < given.second_stage.period(); ++slot) {
        const std::uint16_t* const output_of = given.second_stage.in_slot(slot);
        for (unsigned stage = 0; stage < ports; ++stage)
            met[stage * ports + output_of[stage]] = true;
    }
    const auto missing =
        static_cast<std::size_t>(std::find(met.begin(), met.end(), false) - met.begin());
    if (missing == met.size()) return ports;
    throw std::invalid_argument(fmt::format(
        "central stage {} never meets output {}, so its cells for that output could never leave",
        missing / ports, missing % ports));
}

load_balanced_fabric::load_balanced_fabric(const load_balanced_parameters& given)
    : inputs_(checked_ports(given)),
      first_pattern_(given.first_stage),
      second_pattern_(given.second_stage),
      central_(given.first_stage.ports(), given.buffer),
      units_(std::in_place, given.first_stage.ports()) {}

load_balanced_fabric::load_balanced_fabric(flow_links inputs, pattern_counter first,
                                           pattern_counter second, central_queues central)
    : inputs_(std::move(inputs)),
      first_pattern_(std::move(first)),
      second_pattern_(std::move(second)),
      central_(std::move(central)) {}

buffer_bank load_balanced_fabric::bank(unsigned stage) const {
    if (stage > 0) return {};
    return {&central_.storage(), central_.ports(), central_.capacity(), &second_pattern_.pattern(),
            &first_pattern_.pattern()};
}

void load_balanced_fabric::step(const cell_list& arrivals, cell_list& departures,
                                cell_list& drops) {
    if (units_) units_->commit(second_setting_, reads_, packets_);

    second_pattern_.choose(second_setting_);
    second_pattern_.commit();
    reads_.clear();
    central_.release(second_setting_, reads_);
    cross(second_setting_, reads_);
    for (const linked_cell& read : reads_) departures.push_back(read.header);

    first_pattern_.choose(first_setting_);
    first_pattern_.commit();
    inputs_.admit(arrivals, writes_);
    cross(first_setting_, writes_);
    central_.admit(writes_, drops);
}

}  // namespace crosspoint::rtl
