#include "rtl_models/pools/shared_pool.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "rtl_models/arbiters/shuffle.hpp"
#include "rtl_models/arguments.hpp"
#include "rtl_models/fabrics/fabrics.hpp"

namespace crosspoint::rtl {

shared_pool::shared_pool(const shared_pool_parameters& given)
    : terms_(given.pool),
      classes_(given.classes.classes),
      stores_once_(given.stores_once),
      refuses_(given.refuses),
      limit_(terms_.limit()),
      factor_(terms_.policy == sharing::dynamic && terms_.cells ? terms_.alpha : 1e18),
      free_(terms_.capacity()),
      store_(std::size_t{given.size.outputs} * classes_),
      service_(given.classes, given.size.outputs),
      waiting_(store_.sizes().size()),
      order_stream_(given.seed, "arrival-order", 0),
      tie_stream_(given.seed, "push-out", 0),
      arriving_classes_(given.size.outputs) {}

void shared_pool::admit(const cell_list& offers, const readiness& ready, cell_list& refused,
                        cell_list& drops) {
    const cell_list& arrivals =
        refuses_ && classes_ > 1 ? try_one_from_each_input(offers, ready, refused) : offers;
    store_.reserve(arrivals.size());
    choose_queues(arrivals, ready);
    if (stores_once_) {
        admit_copies(arrivals, refuses_ ? refused : drops);
    } else {
        admit_cells(arrivals, refuses_ ? refused : drops);
    }
}

unsigned shared_pool::stored_classes(unsigned output, const readiness& ready) const {
    unsigned stored = 0;
    for (unsigned each = 0; each < classes_; ++each) {
        const bool can_send =
            store_.size(output * classes_ + each) > 0 && ready.takes(output, each);
        stored |= (can_send ? 1U : 0U) << each;
    }
    return stored;
}

const cell_list& shared_pool::try_one_from_each_input(const cell_list& offers,
                                                      const readiness& ready, cell_list& refused) {
    const auto is_promising = [&](cell offer) {
        const unsigned own = traffic::class_of(offer);
        return has_room(queue_of(offer), free_) ||
               (ready.takes(offer) &&
                service_.choose(offer.output(),
                                stored_classes(offer.output(), ready) | 1U << own) == own);
    };
    tried_.clear();
    for (const cell* first = offers.begin(); first != offers.end();) {
        const cell* const end = std::find_if(
            first, offers.end(), [&](cell offer) { return offer.input() != first->input(); });
        const cell* const promising = std::find_if(first, end, is_promising);
        const cell best = *(promising == end ? first : promising);
        for (; first != end; ++first)
            (traffic::are_copies(*first, best) ? tried_ : refused).push_back(*first);
    }
    return tried_;
}

void shared_pool::choose_queues(const cell_list& arrivals, const readiness& ready) {
    const auto outputs = static_cast<unsigned>(arriving_classes_.size());
    if (classes_ == 1 && ready.all()) [[likely]] {
        if (chosen_.size() != outputs) {
            chosen_.resize(outputs);
            for (unsigned output = 0; output < outputs; ++output) chosen_[output] = output;
        }
    } else {
        chosen_.clear();
        for (const cell arrival : arrivals) {
            if (ready.takes(arrival))
                arriving_classes_[arrival.output()] |= 1U << traffic::class_of(arrival);
        }
        for (unsigned output = 0; output < outputs; ++output) {
            const unsigned eligible =
                std::exchange(arriving_classes_[output], 0) | stored_classes(output, ready);
            if (eligible == 0) continue;
            const unsigned served = service_.choose(output, eligible);
            service_.commit(output, served);
            chosen_.push_back(output * classes_ + served);
        }
    }
    std::copy(store_.sizes().begin(), store_.sizes().end(), waiting_.begin());
    std::int64_t leaving = 0;
    for (const std::uint32_t queue : chosen_) leaving += waiting_[queue]-- > 0 ? 1 : 0;
    if (!stores_once_) {
        free_ += leaving;
        return;
    }
    for (const std::uint32_t queue : chosen_) {
        if (waiting_[queue] >= 0) leave_place(store_.oldest(queue));
    }
}

void shared_pool::admit_cells(const cell_list& arrivals, cell_list& turned_away) {
    turns_ = arrivals;
    shuffle(turns_, order_stream_);
    for (const cell arrival : turns_) {
        const std::uint32_t queue = queue_of(arrival);
        if (!has_room(queue, free_) && !may_push_out(queue)) [[unlikely]] {
            turned_away.push_back(arrival);
            continue;
        }
        store_.push(queue, arrival);
        free_ -= waiting_[queue]++ >= 0 ? 1 : 0;
        if (free_ < 0) [[unlikely]]
            push_out(turned_away);
    }
}

void shared_pool::admit_copies(const cell_list& arrivals, cell_list& turned_away) {
    place_of_.resize(store_.entries());
    firsts_.clear();
    for (std::uint32_t index = 0; index < arrivals.size(); ++index) {
        if (index == 0 || !traffic::are_copies(arrivals[index - 1], arrivals[index]))
            firsts_.push_back(index);
    }
    shuffle(firsts_, order_stream_);
    for (const std::uint32_t index : firsts_) {
        const cell* const first = arrivals.begin() + index;
        const cell* const end = std::find_if_not(
            first, arrivals.end(), [&](cell other) { return traffic::are_copies(*first, other); });
        admit_copies_of_one({first, end}, turned_away);
    }
}

// Every copy is judged by the free cells before its own cell takes one.
void shared_pool::admit_copies_of_one(std::span<const cell> copies, cell_list& turned_away) {
    const std::int64_t free = free_;
    std::uint32_t place = none;
    for (const cell copy : copies) {
        const std::uint32_t queue = queue_of(copy);
        if (!has_room(queue, free) && !may_push_out(queue)) {
            turned_away.push_back(copy);
            continue;
        }
        const std::uint32_t entry = store_.push(queue, copy);
        if (waiting_[queue]++ < 0) continue;
        if (place == none) place = new_place();
        place_of_[entry] = place;
        ++copies_in_[place];
    }
    while (free_ < 0) push_out(turned_away);
}

std::uint32_t shared_pool::new_place() {
    --free_;
    if (spare_places_.empty()) {
        copies_in_.push_back(0);
        return static_cast<std::uint32_t>(copies_in_.size() - 1);
    }
    const std::uint32_t place = spare_places_.back();
    spare_places_.pop_back();
    return place;
}

void shared_pool::leave_place(std::uint32_t entry) {
    if (stores_once_) {
        if (--copies_in_[place_of_[entry]] > 0) return;
        spare_places_.push_back(place_of_[entry]);
    }
    ++free_;
}

void shared_pool::push_out(cell_list& drops) {
    std::int32_t longest = 0;
    for (const std::int32_t length : waiting_) longest = std::max(longest, length);
    const auto ties = std::count(waiting_.begin(), waiting_.end(), longest);
    auto loser = std::find(waiting_.begin(), waiting_.end(), longest);
    for (auto skipped = tie_stream_.below(static_cast<std::uint32_t>(ties)); skipped > 0; --skipped)
        loser = std::find(loser + 1, waiting_.end(), longest);
    --*loser;
    const auto queue = static_cast<std::uint32_t>(loser - waiting_.begin());
    leave_place(store_.newest(queue));
    drops.push_back(store_.remove(queue, store_.newest(queue)));
}

void shared_pool::read(cell_list& sent) const {
    for (const std::uint32_t queue : chosen_) {
        if (store_.size(queue) > 0) sent.push_back(store_.at(store_.oldest(queue)));
    }
}

void shared_pool::release(cell_list& sent) {
    cell* next = sent.open(chosen_.size());
    for (const std::uint32_t queue : chosen_) {
        if (store_.size(queue) > 0) {
            *next++ = store_.remove(queue, store_.oldest(queue));
        } else {
            waiting_[queue] = 0;
        }
    }
    sent.close(next);
}

buffer_bank shared_pool::bank() const {
    return {.capacity = static_cast<std::uint64_t>(std::min(terms_.capacity(), limit_)) + 1,
            .lengths = store_.sizes(),
            .pool = &terms_,
            .free = free_};
}

void shared_pool::levels(const level_visitor& visit) const {
    for (unsigned queue = 0; queue < waiting_.size(); ++queue) {
        const std::string output = fmt::format("depth.output_{}", queue / classes_);
        visit(classes_ == 1 ? output : fmt::format("{}.class_{}", output, queue % classes_),
              store_.size(queue));
    }
}

void shared_pool::branch(std::uint64_t salt) {
    order_stream_.branch(salt);
    tie_stream_.branch(salt);
}

circuit shared_pool_circuit(const shared_pool_parameters& given) {
    checked_size(given.size);
    if (given.refuses && given.pool.policy == sharing::push_out)
        throw std::invalid_argument("a pool that refuses cells pushes none out");
    circuit parts;
    const auto pool = parts.add_block("pool", [=] { return shared_pool(given); });
    const auto refused = parts.add_link<cell_list>("refused");
    const auto drops = parts.add_link<cell_list>("drops");
    const auto heads = parts.add_link<cell_list>("heads");
    parts.step<&shared_pool::admit>(pool, circuit::offers, circuit::ready, refused, drops);
    parts.choose_then_commit<&shared_pool::read, &shared_pool::release>(pool, heads);
    if (given.refuses) parts.trace("refused", refused, given.size);
    parts.set_outputs({.refused = refused,
                       .departures = add_lines(parts, "ports", heads, given.size.outputs),
                       .drops = drops});
    return parts;
}

}  // namespace crosspoint::rtl
