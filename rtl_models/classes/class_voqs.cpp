#include "rtl_models/classes/class_voqs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "rtl_models/bits/rows.hpp"
#include "rtl_models/fabrics/blocks.hpp"

namespace crosspoint::rtl {
namespace {

struct class_requests {
    std::vector<request_matrix> of_class;
};

// The queues of every class. A connection sends the class that the pair's service chooses.
class class_voqs {
public:
    class_voqs(const input_queued_parameters& given, const class_terms& terms, bool shows_queues)
        : outputs_(given.size.outputs),
          service_(terms, std::size_t{given.size.inputs} * outputs_),
          masks_(terms.classes) {
        for (unsigned each = 0; each < terms.classes; ++each) {
            input_queues& added = queues_.emplace_back(given.size, outputs_, given.buffer);
            if (shows_queues) added.show_queues();
        }
    }

    void admit(const cell_list& arrivals, const readiness& ready, class_requests& requests,
               cell_list& drops) {
        requests.of_class.resize(queues_.size());
        for (unsigned each = 0; each < queues_.size(); ++each) {
            own_cells_.clear();
            for (const cell arrival : arrivals) {
                if (traffic::class_of(arrival) == each) own_cells_.push_back(arrival);
            }
            queues_[each].admit(own_cells_, drops);
            masks_[each].apply(queues_[each].requests(), ready, each);
            requests.of_class[each] = masks_[each].shown();
        }
    }

    void read(const matching& chosen, cell_list& heads) const {
        for (unsigned each = 0; each < queues_.size(); ++each) {
            matching own;
            for (const connection made : chosen) {
                if (class_sent_by(made) == each) own.push_back(made);
            }
            queues_[each].read(own, heads);
        }
    }

    void release(const matching& chosen, cell_list& heads) {
        for (matching& own : by_class_) own.clear();
        for (const connection made : chosen) {
            const unsigned sent = class_sent_by(made);
            service_.commit(made.input * outputs_ + made.output, sent);
            by_class_[sent].push_back(made);
        }
        for (unsigned each = 0; each < queues_.size(); ++each)
            queues_[each].release(by_class_[each], heads);
    }

    [[nodiscard]] inventory held() const {
        inventory total;
        for (const input_queues& own : queues_) total = total + own.storage().held();
        return total;
    }
    // The least urgent class is the likeliest to overflow.
    [[nodiscard]] buffer_bank bank() const {
        const input_queues& last = queues_.back();
        return {&last.storage(), last.requests().by_input.rows(), last.capacity()};
    }
    void levels(const level_visitor& visit) const {
        for (unsigned each = 0; each < queues_.size(); ++each) {
            const cell_queues& own = queues_[each].storage();
            for (unsigned queue = 0; queue < own.count(); ++queue) {
                visit(fmt::format("depth.input_{}.queue_{}.class_{}", queue / outputs_,
                                  queue % outputs_, each),
                      own.size(queue));
            }
        }
    }

private:
    // A connection that nobody asked for reads from class 0, for a scoreboard to see.
    [[nodiscard]] unsigned class_sent_by(connection made) const {
        unsigned eligible = 0;
        for (unsigned each = 0; each < masks_.size(); ++each)
            eligible |= (masks_[each].shown().test(made.input, made.output) ? 1U : 0U) << each;
        return eligible == 0 ? 0 : service_.choose(made.input * outputs_ + made.output, eligible);
    }

    unsigned outputs_;
    class_service service_;
    std::vector<input_queues> queues_;
    std::vector<request_mask> masks_;
    cell_list own_cells_;
    std::array<matching, traffic::max_classes> by_class_;
};

// Asks for a pair if any class does, with all their cells and the age of the oldest.
struct request_merger {
    // NOLINTNEXTLINE(readability-convert-member-functions-to-static): a step is a member.
    void merge(const class_requests& requests, request_matrix& merged) const {
        if (requests.of_class.empty()) return;
        merged = requests.of_class.front();
        for (const request_matrix& own : std::span(requests.of_class).subspan(1)) {
            for_each_request(own, [&](unsigned input, unsigned output, unsigned index) {
                merged.set(input, output);
                if (own.queues.empty()) return;
                merged.queues[index].length += own.queues[index].length;
                merged.queues[index].age =
                    std::max(merged.queues[index].age, own.queues[index].age);
            });
        }
    }
};

class urgent_first {
public:
    urgent_first(const scheduler_makers& makers, switch_size size, unsigned classes)
        : barred_(size) {
        for (unsigned each = 0; each < classes; ++each) {
            std::unique_ptr<scheduler> own = makers.plain();
            if (each > 0) own->branch(each);
            schedulers_.emplace_back(std::move(own), size);
        }
    }

    void match(const class_requests& requests, matching& chosen) {
        barred_.by_input.clear();
        barred_.by_output.clear();
        taken_inputs_ = taken_outputs_ = {};
        for (unsigned each = 0; each < requests.of_class.size(); ++each) {
            open_ = requests.of_class[each];
            keep_open(open_.by_input, barred_.by_input, taken_inputs_, taken_outputs_);
            keep_open(open_.by_output, barred_.by_output, taken_outputs_, taken_inputs_);
            if (!open_.queues.empty()) {
                for_each_request(requests.of_class[each],
                                 [&](unsigned input, unsigned output, unsigned index) {
                                     if (!open_.test(input, output)) open_.queues[index] = {};
                                 });
            }
            own_.clear();
            schedulers_[each].match(open_, own_);
            chosen.append(own_);
            for (const connection made : own_) {
                taken_inputs_[made.input / 64] |= std::uint64_t{1} << made.input % 64;
                taken_outputs_[made.output / 64] |= std::uint64_t{1} << made.output % 64;
            }
        }
    }

    void branch(std::uint64_t salt) {
        for (scheduling_stage& own : schedulers_) own.branch(salt);
    }

private:
    using port_set = std::array<std::uint64_t, traffic::max_ports / 64>;

    // Removes from `asked` what is barred or has a port that is taken, and bars what it held.
    static void keep_open(bit_matrix& asked, bit_matrix& barred, const port_set& taken_rows,
                          const port_set& taken_columns) {
        std::uint64_t* word = asked.words();
        std::uint64_t* bar = barred.words();
        for (unsigned row = 0; row < asked.rows(); ++row) {
            const std::uint64_t is_free = (~taken_rows[row / 64] >> row % 64) & 1;
            for (unsigned part = 0; part < asked.words_per_row(); ++part, ++word, ++bar)
                *word &= is_free * ~(std::exchange(*bar, *bar | *word) | taken_columns[part]);
        }
    }

    std::vector<scheduling_stage> schedulers_;
    request_matrix barred_;
    request_matrix open_;
    port_set taken_inputs_{};
    port_set taken_outputs_{};
    matching own_;
};

link<matching> add_class_scheduler(circuit& parts, const input_queued_parameters& given,
                                   const class_terms& terms, link<class_requests> requests) {
    if (!terms.weights.empty()) {
        const auto merged = parts.add_link<request_matrix>("requests");
        parts.step<&request_merger::merge>(
            parts.add_block("merger", [] { return request_merger{}; }), requests, merged);
        return add_scheduler(parts, given.scheduler, given.size, merged);
    }
    const auto schedulers = parts.add_block(
        "schedulers", [=] { return urgent_first(given.scheduler, given.size, terms.classes); });
    const auto chosen = parts.add_link<matching>("matching");
    parts.step<&urgent_first::match>(schedulers, requests, chosen);
    return chosen;
}

}  // namespace

circuit class_voq_circuit(const input_queued_parameters& given, const class_terms& terms) {
    if (given.speedup > 1 || given.latency > 0)
        throw std::invalid_argument("VOQs with classes take neither a speedup nor a pipeline");
    std::optional<credit_terms> credits;
    if (given.policy.refuses) {
        // Even without a limit, the gate keeps an input to one of its offers in a slot.
        credits = {.size = given.size,
                   .queues = given.size.outputs,
                   .classes = terms.classes,
                   .credits = given.buffer.value_or(1U << 30),
                   .round_trip = given.policy.round_trip};
    }
    circuit parts;
    const entrance gate(parts, credits);
    const auto buffers = parts.add_block("buffers", [=] {
        return class_voqs(given, terms,
                          given.scheduler.reads_queues ? *given.scheduler.reads_queues
                                                       : given.scheduler.plain()->reads_queues());
    });
    const auto requests = parts.add_link<class_requests>("class_requests");
    const auto drops = parts.add_link<cell_list>("drops");
    const auto heads = parts.add_link<cell_list>("heads");
    parts.step<&class_voqs::admit>(buffers, gate.entered(), circuit::ready, requests, drops);
    const link<matching> setting = add_class_scheduler(parts, given, terms, requests);
    parts.choose_then_commit<&class_voqs::read, &class_voqs::release>(buffers, setting, heads);
    parts.trace("crossbar", setting, given.size);
    gate.return_credits(parts, heads);
    parts.set_outputs({.refused = gate.refused(),
                       .departures = add_lines(parts, "ports", heads, given.size.outputs),
                       .drops = drops});
    return parts;
}

}  // namespace crosspoint::rtl
