#include <crosspoint/rtl_models/switch_modules.hpp>

#include <cmath>
#include <stdexcept>

#include "rtl_models/fabrics/fabrics.hpp"
#include "rtl_models/modules/pulsed_switch.hpp"
#include "rtl_models/modules/structure.hpp"

namespace crosspoint::rtl {
namespace {

template <class Factory>
auto built_by(const Factory& make, const char* name) {
    auto made = make ? make(name) : nullptr;
    if (!made) throw std::invalid_argument(std::string("the factory builds no ") + name);
    return made;
}

// Stands in a circuit for a switch that exists only as a module.
struct module_only {
    room_list unlimited;

    [[nodiscard]] const room_list& room() const { return unlimited; }
    void run(const cell_list& /*arrivals*/, const room_list& /*room*/, cell_list& /*departures*/,
             cell_list& /*drops*/) const {}
};

}  // namespace

input_queued_switch::input_queued_switch(const sc_core::sc_module_name& name, switch_size size,
                                         unsigned queues, buffer_size buffer,
                                         const scheduler_module_factory& make_scheduler)
    : switch_module(name) {
    std::unique_ptr<scheduler_module> matcher = built_by(make_scheduler, "scheduler");
    const scheduler_makers makers{
        .module = [&](const char* /*name*/) { return std::move(matcher); },
        .reads_queues = matcher->reads_queues()};
    parts_ = std::make_unique<structure>(
        input_queued_circuit(
            {.size = size, .queues = queues, .buffer = buffer, .scheduler = makers}),
        *this);
}

input_queued_switch::~input_queued_switch() = default;

inventory input_queued_switch::held() const {
    return parts_->held().value_or(inventory{});
}

void input_queued_switch::add_waves(waveform& waves) const {
    parts_->add_waves(waves);
}

output_queued_switch::output_queued_switch(const sc_core::sc_module_name& name, unsigned groups,
                                           unsigned channels, buffer_size buffer,
                                           std::uint64_t seed)
    : switch_module(name),
      parts_(
          std::make_unique<structure>(output_queued_circuit({.size = {traffic::max_ports, groups},
                                                             .channels = channels,
                                                             .buffer = buffer,
                                                             .seed = seed}),
                                      *this)) {}

output_queued_switch::~output_queued_switch() = default;

inventory output_queued_switch::held() const {
    return parts_->held().value_or(inventory{});
}

void output_queued_switch::add_waves(waveform& waves) const {
    parts_->add_waves(waves);
}

sped_up_switch::sped_up_switch(const sc_core::sc_module_name& name,
                               const switch_module_factory& make_core, double speedup,
                               const switch_module_factory& make_outputs,
                               const sc_core::sc_time& slot_period)
    : switch_module(name) {
    if (!(speedup >= 1)) throw std::invalid_argument("speedup must be at least 1");
    if (!(static_cast<double>(slot_period.value()) >= 4 * (std::ceil(speedup) + 2))) {
        throw std::invalid_argument("the slot period is too short for this speedup");
    }
    const sc_core::sc_time half_pulse = pulsed_switch::half_pulse(slot_period, speedup);
    circuit parts;
    const auto stand_in = [] { return module_only{}; };
    const auto room = parts.show<&module_only::room>(parts.add_block("no_limit", stand_in), "room");
    const auto add_pulsed = [&](const std::string& part, const switch_module_factory& make,
                                double pulses, link<cell_list> arrivals, const char* scope) {
        const core_links links{arrivals, room, parts.add_link<cell_list>(part + "_departures"),
                               parts.add_link<cell_list>(part + "_drops")};
        const auto pulsed = parts.add_block(part, stand_in);
        parts.step<&module_only::run>(pulsed, arrivals, room, links.crossed, links.drops);
        parts.offer_module(pulsed, [=](module_site& site) {
            pulsed_switch::build(
                site, [&](const char* own) { return built_by(make, own); }, pulses, half_pulse,
                links, scope);
        });
        return links;
    };
    const core_links core = add_pulsed("core", make_core, speedup, circuit::offers, "core");
    const core_links outputs = add_pulsed("outputs", make_outputs, 1, core.crossed, "");
    parts.set_outputs({.departures = outputs.crossed,
                       .drops = parts.merge("drops", {core.drops, outputs.drops})});
    parts_ = std::make_unique<structure>(parts, *this);
}

sped_up_switch::~sped_up_switch() = default;

inventory sped_up_switch::held() const {
    return parts_->held().value_or(inventory{});
}

void sped_up_switch::add_waves(waveform& waves) const {
    parts_->add_waves(waves);
}

}  // namespace crosspoint::rtl
