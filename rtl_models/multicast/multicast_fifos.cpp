#include "rtl_models/multicast/multicast_fifos.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <stdexcept>
#include <utility>
#include <vector>

#include "rtl_models/bits/rows.hpp"
#include "rtl_models/fabrics/blocks.hpp"

namespace crosspoint::rtl {
namespace {

class multicast_fifos {
public:
    explicit multicast_fifos(const input_queued_parameters& given)
        : fifos_(given.size.inputs),
          cells_(given.size.inputs),
          capacity_(given.buffer.value_or(~0U)),
          places_(given.size.inputs, std::min(capacity_, 1U << 30), given.policy.round_trip),
          refuses_(given.policy.refuses),
          requests_(given.size) {}

    void admit(const cell_list& offers, const readiness& ready, cell_list& refused,
               cell_list& drops) {
        places_.next_slot();
        bool is_taken = false;
        for (std::uint32_t index = 0; index < offers.size(); ++index) {
            const cell copy = offers[index];
            if (index == 0 || !traffic::are_copies(offers[index - 1], copy)) {
                is_taken = places_.available(copy.input()) > 0;
                if (is_taken) places_.take(copy.input());
                cells_[copy.input()] += is_taken ? 1 : 0;
            }
            if (is_taken) {
                fifos_[copy.input()].copies.push_back(copy);
            } else {
                (refuses_ ? refused : drops).push_back(copy);
            }
        }
        for (fifo& own : fifos_) {
            if (own.unsent == 0 && !own.copies.empty()) raise_head(own);
        }
        is_masked_ = !ready.all();
        if (is_masked_) mask_.apply(requests_, ready);
    }

    [[nodiscard]] const request_matrix& requests() const {
        return is_masked_ ? mask_.shown() : requests_;
    }

    // A connection that was not requested makes a copy that never arrived, for a scoreboard to see.
    void read(const matching& chosen, cell_list& sent) const {
        for (const connection made : chosen) {
            const cell head = fifos_[made.input].head;
            sent.push_back({head.arrival_slot(), made.input, made.output, head.marks()});
        }
    }

    void release(const matching& chosen, cell_list& sent) {
        read(chosen, sent);
        for (const connection made : chosen) {
            if (!requests_.test(made.input, made.output)) continue;
            requests_.set(made.input, made.output, false);
            fifo& own = fifos_[made.input];
            if (--own.unsent > 0) continue;
            --cells_[made.input];
            places_.give_back(made.input);
        }
    }

    [[nodiscard]] inventory held() const {
        inventory total;
        for (const fifo& own : fifos_) {
            total = total + inventory{own.unsent, own.unsent * own.head.arrival_slot()};
            for (const cell copy : own.copies) total = total + inventory{1, copy.arrival_slot()};
        }
        return total;
    }
    [[nodiscard]] buffer_bank bank() const {
        return {nullptr, static_cast<unsigned>(cells_.size()), capacity_, cells_};
    }
    void levels(const level_visitor& visit) const {
        for (unsigned input = 0; input < fifos_.size(); ++input)
            visit(fmt::format("depth.input_{}.queue_0", input), cells_[input]);
    }

private:
    struct fifo {
        cell head;
        std::uint32_t unsent = 0;  // Copies of the head.
        std::deque<cell> copies;   // Of the cells behind it.
    };

    void raise_head(fifo& own) {
        own.head = own.copies.front();
        for (; !own.copies.empty() && traffic::are_copies(own.copies.front(), own.head);
             own.copies.pop_front()) {
            requests_.set(own.head.input(), own.copies.front().output());
            ++own.unsent;
        }
    }

    std::vector<fifo> fifos_;
    std::vector<std::uint32_t> cells_;  // Of each FIFO, with its head.
    std::uint32_t capacity_;
    credit_counters places_;
    bool refuses_;
    request_matrix requests_;
    request_mask mask_;
    bool is_masked_ = false;
};

// No input has to accept, so the outputs decide alone, and several may grant the same head.
class output_arbiters {
public:
    output_arbiters(const scheduler_makers& makers, switch_size size) : column_({size.inputs, 1}) {
        for (unsigned output = 0; output < size.outputs; ++output) {
            std::unique_ptr<scheduler> own = makers.plain();
            own->branch(output);
            arbiters_.emplace_back(std::move(own), switch_size{size.inputs, 1});
        }
    }

    void grant(const request_matrix& requests, matching& chosen) {
        for (unsigned output = 0; output < requests.by_output.rows(); ++output) {
            const auto show_column = [&](bool value) {
                for_each_in_row(requests.by_output, output,
                                [&](unsigned input) { column_.set(input, 0, value); });
            };
            show_column(true);
            own_.clear();
            arbiters_[output].match(column_, own_);
            for (const connection made : own_) chosen.push_back({made.input, output});
            show_column(false);
        }
    }

    void branch(std::uint64_t salt) {
        for (scheduling_stage& own : arbiters_) own.branch(salt);
    }

private:
    std::vector<scheduling_stage> arbiters_;
    request_matrix column_;
    matching own_;
};

}  // namespace

circuit multicast_fifo_circuit(const input_queued_parameters& given) {
    if (given.speedup > 1 || given.latency > 0)
        throw std::invalid_argument("multicast FIFOs take neither a speedup nor a pipeline");
    circuit parts;
    const auto buffers = parts.add_block("buffers", [=] { return multicast_fifos(given); });
    const auto arbiters =
        parts.add_block("arbiters", [=] { return output_arbiters(given.scheduler, given.size); });
    const auto refused = parts.add_link<cell_list>("refused");
    const auto drops = parts.add_link<cell_list>("drops");
    const auto grants = parts.add_link<matching>("grants");
    const auto copies = parts.add_link<cell_list>("copies");
    parts.step<&multicast_fifos::admit>(buffers, circuit::offers, circuit::ready, refused, drops);
    const auto requests = parts.show<&multicast_fifos::requests>(buffers, "requests");
    parts.step<&output_arbiters::grant>(arbiters, requests, grants);
    parts.choose_then_commit<&multicast_fifos::read, &multicast_fifos::release>(buffers, grants,
                                                                                copies);
    parts.trace("crossbar", grants, given.size);
    parts.set_outputs({.refused = refused,
                       .departures = add_lines(parts, "ports", copies, given.size.outputs),
                       .drops = drops});
    return parts;
}

}  // namespace crosspoint::rtl
