#include "rtl_models/load_balanced/fabric.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace crosspoint::rtl {
namespace {

buffer_bank bank_of(const central_counters& counters, const pattern_counter& first,
                    const pattern_counter& second) {
    return {.rows = static_cast<unsigned>(counters.ports()),
            .capacity = counters.capacity(),
            .lengths = counters.lengths(),
            .reads = &second.pattern(),
            .writes = &first.pattern()};
}

class counting_fabric final : public slotted_fabric {
public:
    counting_fabric(central_counters counters, pattern_counter first, pattern_counter second)
        : counters_(std::move(counters)), first_(std::move(first)), second_(std::move(second)) {}

    void step(const cell_list& arrivals, cell_list& departures, cell_list& drops) override {
        const std::size_t ports = counters_.ports();
        const voq_numbering queue_of = counters_.numbering();
        const std::uint16_t* const output_of = second_.connections();
        const std::uint16_t* const stage_of = first_.connections();
        second_.commit();
        first_.commit();
        std::size_t reads = 0;
        for (std::size_t stage = 0; stage < ports; ++stage)
            reads += counters_.read(queue_of(stage, output_of[stage]));
        departures.close(departures.open(ports) + reads);
        for (const cell arrived : arrivals) {
            if (!counters_.write(queue_of(stage_of[arrived.input()], arrived.output())))
                [[unlikely]]
                drops.push_back(arrived);
        }
    }

    [[nodiscard]] inventory held() const override {
        const std::span<const std::uint32_t> lengths = counters_.lengths();
        return {.cells = std::accumulate(lengths.begin(), lengths.end(), std::uint64_t{0})};
    }
    [[nodiscard]] buffer_bank bank(unsigned stage) const override {
        return stage > 0 ? buffer_bank{} : bank_of(counters_, first_, second_);
    }
    [[nodiscard]] std::unique_ptr<slotted_fabric> branch(std::uint64_t /*salt*/) const override {
        return std::make_unique<counting_fabric>(*this);
    }

private:
    central_counters counters_;
    pattern_counter first_;
    pattern_counter second_;
};

}  // namespace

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
      units_(given.first_stage.ports()) {}

buffer_bank load_balanced_fabric::bank(unsigned stage) const {
    return stage > 0 ? buffer_bank{}
                     : bank_of(central_.counters(), first_pattern_, second_pattern_);
}

std::unique_ptr<slotted_fabric> load_balanced_fabric::branch(std::uint64_t /*salt*/) const {
    return std::make_unique<counting_fabric>(central_.counters(), first_pattern_, second_pattern_);
}

void load_balanced_fabric::step(const cell_list& arrivals, cell_list& departures,
                                cell_list& drops) {
    units_.commit(second_setting_, reads_, packets_);

    second_pattern_.choose(second_setting_);
    second_pattern_.commit();
    reads_.clear();
    central_.release(second_setting_, reads_);
    cross(second_setting_, reads_);
    append_headers(reads_, departures);

    first_pattern_.choose(first_setting_);
    first_pattern_.commit();
    inputs_.admit(arrivals, writes_);
    cross(first_setting_, writes_);
    central_.admit(writes_, drops);
}

}  // namespace crosspoint::rtl
