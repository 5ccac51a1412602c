#include "rtl_models/crosspoints/buffered_crossbar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "rtl_models/fabrics/fabrics.hpp"

namespace crosspoint::rtl {
namespace {

std::size_t crosspoints_of(switch_size size) {
    return std::size_t{size.inputs} * size.outputs;
}

// The wires of a matrix in local variables, which no store to a queue can change.
class bid_wires {
public:
    explicit bid_wires(bit_matrix& matrix)
        : words_(matrix.words()), per_row_(matrix.words_per_row()) {}

    void raise_if(bool really, std::size_t row, std::size_t column) const {
        words_[row * per_row_ + column / 64] |= std::uint64_t{really} << column % 64;
    }
    /// The wire is high.
    void lower_if(bool really, std::size_t row, std::size_t column) const {
        words_[row * per_row_ + column / 64] ^= std::uint64_t{really} << column % 64;
    }

private:
    std::uint64_t* words_;
    std::size_t per_row_;
};

arbiter_choice without_weights(arbiter_choice choice) {
    choice.weights.clear();
    return choice;
}

void visit_pairs(const cell_queues& queues, unsigned outputs, const char* kind,
                 const level_visitor& visit) {
    for (unsigned queue = 0; queue < queues.count(); ++queue) {
        visit(fmt::format("depth.input_{}.{}_{}", queue / outputs, kind, queue % outputs),
              queues.size(queue));
    }
}

}  // namespace

crosspoint_inputs::crosspoint_inputs(const buffered_crossbar_parameters& given)
    : capacity_(given.buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      queues_(crosspoints_of(given.size)),
      credits_(crosspoints_of(given.size), given.crosspoint_buffer, given.round_trip),
      arbiters_(without_weights(given.arbiters), given.size.inputs, given.size.outputs, given.seed,
                "crosspoint-input"),
      bids_(given.size.inputs, given.size.outputs) {}

void crosspoint_inputs::send(const cell_list& arrivals, cell_list& drops, cell_list& sent) {
    const unsigned outputs = bids_.columns();
    const bid_wires bids(bids_);
    cell_queues::editor queues(queues_, arrivals.size());
    for (const std::uint32_t queue : credits_.next_slot())
        bids.raise_if(queues.size(queue) > 0, queue / outputs, queue % outputs);
    for (const cell arrival : arrivals) {
        const std::size_t queue = arrival.input() * outputs + arrival.output();
        if (queues.size(queue) >= capacity_) [[unlikely]] {
            drops.push_back(arrival);
            continue;
        }
        queues.push(queue, arrival);
        bids.raise_if(credits_.available(queue) > 0, arrival.input(), arrival.output());
    }
    winners_.clear();
    arbiters_.arbitrate(bids_, winners_);
    cell* next = sent.open(winners_.size());
    for (const auto [input, output, iteration] : winners_) {
        const std::size_t queue = input * outputs + output;
        *next++ = queues.pop(queue);
        credits_.take(queue);
        bids.lower_if(std::min<std::int64_t>(queues.size(queue), credits_.available(queue)) <= 0,
                      input, output);
    }
    sent.close(next);
    latest_sent_ = sent;
}

void crosspoint_inputs::return_credits(const cell_list& left) {
    const unsigned outputs = bids_.columns();
    for (const cell gone : left) credits_.give_back(gone.input() * outputs + gone.output());
}

void crosspoint_inputs::levels(const level_visitor& visit) const {
    visit_pairs(queues_, bids_.columns(), "queue", visit);
}

crosspoint_buffers::crosspoint_buffers(const buffered_crossbar_parameters& given)
    : queues_(crosspoints_of(given.size)),
      arbiters_(given.arbiters, given.size.outputs, given.size.inputs, given.seed,
                "crosspoint-output"),
      occupied_(given.size.outputs, given.size.inputs) {}

void crosspoint_buffers::serve(const cell_list& written, const readiness& ready,
                               cell_list& departures) {
    const unsigned outputs = occupied_.rows();
    const bid_wires occupied(occupied_);
    cell_queues::editor queues(queues_, written.size());
    for (const cell each : written) {
        queues.push(each.input() * outputs + each.output(), each);
        occupied.raise_if(true, each.output(), each.input());
    }
    winners_.clear();
    arbiters_.arbitrate(bids_of_ready(ready), winners_);
    cell* next = departures.open(winners_.size());
    for (const auto [output, input, iteration] : winners_) {
        const std::size_t queue = input * outputs + output;
        *next++ = queues.pop(queue);
        occupied.lower_if(queues.size(queue) == 0, output, input);
    }
    departures.close(next);
}

const bit_matrix& crosspoint_buffers::bids_of_ready(const readiness& ready) {
    if (ready.all()) return occupied_;
    masked_ = occupied_;
    const unsigned words = masked_.words_per_row();
    for (unsigned output = 0; output < masked_.rows(); ++output) {
        if (!ready.takes(output)) std::fill_n(masked_.words() + output * words, words, 0);
    }
    return masked_;
}

void crosspoint_buffers::levels(const level_visitor& visit) const {
    visit_pairs(queues_, occupied_.rows(), "crosspoint", visit);
}

circuit buffered_crossbar_circuit(const buffered_crossbar_parameters& given,
                                  const std::shared_ptr<crosspoint_probe>& probe) {
    std::optional<credit_terms> voq_credits;
    if (given.refuses && given.buffer)
        voq_credits = {.size = given.size, .queues = given.size.outputs, .credits = *given.buffer};
    circuit parts;
    const entrance gate(parts, voq_credits);
    const auto inputs = parts.add_block("inputs", [=] { return crosspoint_inputs(given); });
    const auto buffers = parts.add_block("crosspoints", [=] { return crosspoint_buffers(given); });
    const auto drops = parts.add_link<cell_list>("drops");
    const auto written = parts.add_link<cell_list>("written");
    const auto departures = parts.add_link<cell_list>("departures");
    parts.step<&crosspoint_inputs::send>(inputs, gate.entered(), drops, written);
    gate.return_credits(parts, written);
    parts.step<&crosspoint_buffers::serve>(buffers, written, circuit::ready, departures);
    parts.step<&crosspoint_inputs::return_credits>(inputs, departures);
    parts.trace("written", written, given.size);
    parts.trace_totals("sent", departures, given.size.outputs);
    parts.watch(inputs, [probe](const crosspoint_inputs& built) { probe->inputs = &built; });
    parts.watch(buffers, [probe](const crosspoint_buffers& built) { probe->buffers = &built; });
    parts.set_outputs({gate.refused(), departures, drops});
    return parts;
}

}  // namespace crosspoint::rtl
