#include "designs/devices/stream_probe.hpp"

#include <algorithm>

namespace crosspoint::designs {
namespace {

/// A buffer of more words than half of this must be stated in the file.
constexpr unsigned probed_steps = 256;

struct long_stall {
    unsigned words = 0;
    bool at_once = false;  ///< Every port was granted in one step.
    bool fills = false;    ///< The grants ended, and came again with ready.
};

long_stall stall_all(rtl_device& device, const contract& terms) {
    const requester_set all = ~requester_set(terms.requesters());
    const unsigned steps = probed_steps + 4 * terms.inputs;
    long_stall seen;
    unsigned last_grant = 0;
    std::optional<bool> offers;
    device.power_up();
    for (unsigned step = 0; step < steps; ++step) {
        const answer& shown = device.step(all, true, false);
        seen.words += static_cast<unsigned>(shown.grant.count());
        seen.at_once = seen.at_once || (terms.inputs > terms.grants && shown.grant.all());
        if (shown.grant.any()) last_grant = step;
        offers = shown.valid;
    }
    // Otherwise a design that gives up a grant which it should hold would pass for a full buffer.
    const bool is_full = offers.value_or(terms.hold == hold_rule::none);
    for (unsigned step = 0;
         step < steps && is_full && seen.words > 0 && last_grant < steps / 2 && !seen.fills;
         ++step) {
        seen.fills = device.step(all, false, false).grant.any();
    }
    return seen;
}

bool valid_follows_grant(rtl_device& device, const contract& terms) {
    requester_set request(terms.requesters());
    request.set(0);
    device.power_up();
    for (unsigned step = 0; step < probed_steps; ++step) {
        const answer& shown = device.step(request, false, false);
        if (shown.valid.value_or(false)) return request.none();
        if (shown.grant[0]) request.reset();
    }
    return false;
}

bool shows_stalled_words(rtl_device& device, const contract& terms) {
    const std::size_t pieces = terms.data_pieces();
    for (std::size_t port = 0; port < terms.inputs; ++port) {
        side_inputs side;
        side.data.assign(terms.inputs * pieces, 0);
        side.data[port * pieces] = 1;
        const requester_set request = requester_set(terms.inputs).set(port);
        device.power_up();
        device.set_side(side);
        if (device.step(request, true, false).data.at(0) != 1) return false;
    }
    return true;
}

}  // namespace

void probe_stream(const std::shared_ptr<rtl_design>& design) {
    contract& terms = design->terms;
    const signal_specs& signals = design->spec.signals;
    const bool is_stream = !terms.is_scheduler && terms.latency_steps == 0 &&
                           signals.grant.present() && !signals.acknowledge.present() &&
                           terms.hold != hold_rule::while_requested;
    if (!is_stream) return;
    rtl_device device{design, 1};
    terms.buffer = buffering::after_choice;  // So that the device shows the grant as it is.
    const long_stall stall = signals.ready.present() ? stall_all(device, terms) : long_stall{};
    const bool is_buffered = design->spec.buffered.value_or(
        stall.fills || (signals.grant_valid.present() && valid_follows_grant(device, terms)));
    terms.buffer = !is_buffered    ? buffering::none
                   : stall.at_once ? buffering::at_inputs
                                   : buffering::after_choice;
    terms.buffer_words = is_buffered ? std::max(stall.words, 1U) : 0;
    terms.offers_by_data = !is_buffered && terms.data_bits > 0 && signals.ready.present() &&
                           !signals.grant_valid.present() && shows_stalled_words(device, terms);
}

}  // namespace crosspoint::designs
