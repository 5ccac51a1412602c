#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>
#include <utility>
#include <vector>

#include "rtl_models/arbiters/arbiter_banks.hpp"
#include "rtl_models/bits/port_mask.hpp"
#include "rtl_models/links/credits.hpp"
#include "rtl_models/links/ring.hpp"

/// All the elements of a stage as one bank of queues, credits and arbiters. The work in a slot then
/// follows the cells, and an idle element costs nothing. Each bank equals its elements' circuits
/// cell for cell, and so draws from the same random streams.
///
/// A slot: `admit` the offers, of which a line has one at most, and then `serve`.
namespace crosspoint::rtl {

using line_mask = port_mask<traffic::max_ports / 64>;

struct routed_cell {
    cell header;
    cell local;  ///< As in a `stage_log`.
};
using routed_list = traffic::slot_list<routed_cell>;

struct bank_terms {
    unsigned width = 1;
    std::vector<std::uint64_t> seeds;  ///< Of each element.
    buffer_size buffer{};
    bool refuses = false;
    unsigned round_trip = 1;

    [[nodiscard]] unsigned lines() const { return width * static_cast<unsigned>(seeds.size()); }
};

/// A queue for each line. One that drops has credits too, which are back in the next slot.
class line_queues {
public:
    explicit line_queues(const bank_terms& terms)
        : queues_(terms.lines()),
          credits_(terms.lines(), terms.buffer.value_or(std::numeric_limits<std::int32_t>::max()),
                   terms.refuses && terms.buffer ? terms.round_trip : 1) {}

    void start_slot() { credits_.next_slot(); }
    /// Claims a place if there is one, counting that of a cell which `leaves` in this slot.
    bool claim(unsigned line, bool leaves = false) {
        if (credits_.available(line) <= (leaves ? -1 : 0)) [[unlikely]]
            return false;
        credits_.take(line);
        return true;
    }
    void push(unsigned line, routed_cell added) { queues_[line].push(added); }
    routed_cell pop(unsigned line) {
        credits_.give_back(line);
        return queues_[line].pop();
    }
    const ring<routed_cell>& operator[](unsigned line) const { return queues_[line]; }

    [[nodiscard]] inventory held() const {
        inventory total;
        for (const ring<routed_cell>& queue : queues_) {
            for (std::uint32_t place = 0; place < queue.size(); ++place)
                total = total + inventory{1, queue[place].header.arrival_slot()};
        }
        return total;
    }

private:
    std::vector<ring<routed_cell>> queues_;
    credit_counters credits_;
};

/// Calls `serve` for each of `busy` that is not `stalled`, in rising order. A line stays busy if
/// that returns true.
template <class Serve>
void serve_lines(line_mask& busy, const line_mask& stalled, std::size_t lines, Serve serve) {
    for (unsigned word = 0; 64 * word < lines; ++word) {
        std::uint64_t still_busy = busy.words[word];
        for (std::uint64_t rest = still_busy & ~stalled.words[word]; rest != 0; rest &= rest - 1) {
            const auto bit = static_cast<unsigned>(std::countr_zero(rest));
            still_busy ^= std::uint64_t{!serve(64 * word + bit)} << bit;
        }
        busy.words[word] = still_busy;
    }
}

/// As `random_arbiters`, where each element has a seed of its own.
class stage_random_arbiters {
public:
    explicit stage_random_arbiters(const bank_terms& terms) {
        for (unsigned line = 0; line < terms.lines(); ++line)
            streams_.emplace_back(terms.seeds[line / terms.width], "grant", line % terms.width);
    }

    [[nodiscard]] random_arbiters::logic in_iteration(unsigned /*only*/) const {
        return {streams_.data(), drawn_};
    }
    void favour_after(unsigned /*arbiter*/, unsigned /*winner*/) {}
    void commit() { ++drawn_; }
    void branch(std::uint64_t salt) {
        for (traffic::random_stream& stream : streams_) stream.branch(salt);
    }

private:
    std::vector<traffic::random_stream> streams_;
    std::uint64_t drawn_ = 1;  // A scheduler sees an idle cycle before slot 0.
};

struct stage_round_robins : round_robin_arbiters {
    explicit stage_round_robins(const bank_terms& terms)
        : round_robin_arbiters({.arbiters = terms.lines(), .role = "grant"}) {}
};

/// FIFO switches of up to 64 ports.
template <class Arbiters>
class fifo_elements {
public:
    explicit fifo_elements(const bank_terms& terms)
        : queues_(terms), arbiters_(terms), wanting_(terms.lines()), new_heads_(terms.lines()) {
        for (unsigned line = 0; line < terms.lines(); ++line)
            port_of_.push_back(static_cast<std::uint16_t>(line % terms.width));
    }

    void admit(routed_list& offers, const line_mask& /*stalled*/, routed_list& turned_away) {
        queues_.start_slot();
        for (const routed_cell offer : offers) {
            const unsigned line = offer.local.input();
            if (queues_.claim(line)) {
                request(offer.local, queues_[line].empty());
                queues_.push(line, offer);
            } else {
                turned_away.push_back(offer);
            }
        }
    }

    template <class Tuning, class Send>
    void serve(const line_mask& stalled, Send send) {
        const auto arbiters = arbiters_.in_iteration(0);
        std::uint16_t* next_head = new_heads_.data();
        serve_lines(wanted_, stalled, wanting_.size(), [&](unsigned output) {
            port_mask<1> wanting = wanting_[output];
            const unsigned port = arbiters.template choose<Tuning>(output, wanting);
            arbiters_.favour_after(output, port);
            wanting.remove(port);
            wanting_[output] = wanting;
            const unsigned line = output - port_of_[output] + port;
            send(queues_.pop(line));
            *next_head = static_cast<std::uint16_t>(line);
            next_head += queues_[line].empty() ? 0 : 1;
            return wanting.any();
        });
        arbiters_.commit();
        // Only now, since an input sends one cell a slot.
        for (const std::uint16_t* line = new_heads_.data(); line != next_head; ++line)
            request(queues_[*line][0].local, true);
    }

    [[nodiscard]] inventory held() const { return queues_.held(); }
    void branch(std::uint64_t salt) { arbiters_.branch(salt); }

private:
    void request(cell local, bool is_head) {
        wanting_[local.output()].add(port_of_[local.input()], is_head);
        wanted_.add(local.output(), is_head);
    }

    line_queues queues_;  // By incoming line.
    Arbiters arbiters_;
    std::vector<std::uint16_t> port_of_;  // A line's number in its element.
    std::vector<port_mask<1>> wanting_;   // By outgoing line: the ports whose heads ask for it.
    line_mask wanted_;
    std::vector<std::uint16_t> new_heads_;
};

/// Puts the offers of each element in the order that `shuffle` would give them alone.
class element_shuffler {
public:
    element_shuffler(const bank_terms& terms, std::string_view role)
        : width_(terms.width), counts_(terms.seeds.size()), places_(terms.lines()) {
        for (const std::uint64_t seed : terms.seeds) streams_.emplace_back(seed, role, 0);
        for (unsigned line = 0; line < terms.lines(); ++line)
            element_of_.push_back(static_cast<std::uint16_t>(line / width_));
    }

    // One loop over all offers has no end to guess for each element. Backward, it meets those of an
    // element in the order of Fisher-Yates, and the first of them swaps with itself.
    void shuffle(routed_list& offers) {
        routed_cell* const items = offers.begin();
        const unsigned width = width_;
        for (std::uint32_t index = 0; index < offers.size(); ++index) {
            const unsigned element = element_of_[items[index].local.input()];
            places_[element * width + counts_[element]++] = static_cast<std::uint16_t>(index);
        }
        for (std::uint32_t index = offers.size(); index-- > 0;) {
            const unsigned element = element_of_[items[index].local.input()];
            const unsigned left = counts_[element]--;
            traffic::random_stream& stream = streams_[element];
            const unsigned drawn = traffic::random_stream::uniform_below(stream.peek(), left);
            stream.advance(left > 1 ? 1 : 0);
            std::swap(items[index], items[places_[element * width + drawn]]);
        }
    }

    void branch(std::uint64_t salt) {
        for (traffic::random_stream& stream : streams_) stream.branch(salt);
    }

private:
    unsigned width_;
    std::vector<traffic::random_stream> streams_;
    std::vector<std::uint16_t> element_of_;  // By line.
    std::vector<std::uint16_t> counts_;      // By element; all 0 between calls.
    std::vector<std::uint16_t> places_;      // Where in the list each element's offers are.
};

/// Output-queued switches.
class output_elements {
public:
    explicit output_elements(const bank_terms& terms)
        : queues_(terms),
          has_gates_(terms.refuses && terms.buffer),
          admission_order_(terms, "admission-order"),
          arrival_order_(terms, "arrival-order"),
          has_place_(terms.lines()) {}

    void admit(routed_list& offers, const line_mask& stalled, routed_list& turned_away) {
        queues_.start_slot();
        if (has_gates_) refuse_some(offers, stalled, turned_away);
        arrival_order_.shuffle(offers);
        for (const routed_cell offer : offers) {
            if (has_gates_ || claim(offer, stalled)) {
                queues_.push(offer.local.output(), offer);
                occupied_.add(offer.local.output());
            } else {
                turned_away.push_back(offer);
            }
        }
    }

    template <class Tuning, class Send>
    void serve(const line_mask& stalled, Send send) {
        serve_lines(occupied_, stalled, has_place_.size(), [&](unsigned output) {
            send(queues_.pop(output));
            return !queues_[output].empty();
        });
    }

    [[nodiscard]] inventory held() const { return queues_.held(); }
    void branch(std::uint64_t salt) {
        admission_order_.branch(salt);
        arrival_order_.branch(salt);
    }

private:
    bool claim(routed_cell offer, const line_mask& stalled) {
        return queues_.claim(offer.local.output(), !stalled.has(offer.local.output()));
    }

    // As a `credit_gate`: the inputs take turns, and both lists keep the order of the offers.
    void refuse_some(routed_list& offers, const line_mask& stalled, routed_list& refused) {
        turns_ = offers;
        admission_order_.shuffle(turns_);
        for (const routed_cell offer : turns_)
            has_place_[offer.local.input()] = claim(offer, stalled) ? 1 : 0;
        routed_cell* kept = offers.begin();
        for (const routed_cell offer : offers) {
            if (has_place_[offer.local.input()] != 0) {
                *kept++ = offer;
            } else {
                refused.push_back(offer);
            }
        }
        offers.close(kept);
    }

    line_queues queues_;  // By outgoing line.
    line_mask occupied_;
    bool has_gates_;
    element_shuffler admission_order_;
    element_shuffler arrival_order_;
    routed_list turns_;
    std::vector<std::uint16_t> has_place_;  // By incoming line.
};

}  // namespace crosspoint::rtl
