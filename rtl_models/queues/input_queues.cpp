#include "rtl_models/queues/input_queues.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace crosspoint::rtl {
namespace {

// What the inner loops may assume, so that the common case has no lookups and no branches.
template <bool VirtualOutputQueues, bool ByInput, unsigned Words, bool Sparse = false>
struct layout {
    static constexpr bool voq = VirtualOutputQueues;
    static constexpr bool by_input = ByInput;
    static constexpr unsigned words = Words;
    static constexpr bool sparse = Sparse;
    // From here on the queues' own records no longer fit the nearest caches.
    static constexpr bool prefetches = voq && Words > 1;
};

// The request wires in local variables, which no store through another pointer can change.
template <class Layout>
class request_wires {
public:
    explicit request_wires(request_matrix& requests)
        : by_input_(requests.by_input.words()), by_output_(requests.by_output.words()) {}

    [[nodiscard]] bool test(std::size_t input, std::size_t output) const {
        return (by_output_[index(output, input)] >> input % 64 & 1) != 0;
    }
    void set(std::size_t input, std::size_t output) {
        if constexpr (Layout::by_input)
            by_input_[index(input, output)] |= std::uint64_t{1} << output % 64;
        by_output_[index(output, input)] |= std::uint64_t{1} << input % 64;
    }
    void flip_if(bool really, std::size_t input, std::size_t output) {
        if constexpr (Layout::by_input)
            by_input_[index(input, output)] ^= std::uint64_t{really} << output % 64;
        by_output_[index(output, input)] ^= std::uint64_t{really} << input % 64;
    }

private:
    static std::size_t index(std::size_t row, std::size_t column) {
        return row * Layout::words + port_mask<Layout::words>::word_of(column);
    }

    std::uint64_t* by_input_;
    std::uint64_t* by_output_;
};

cell phantom(connection unrequested) {
    return {0, unrequested.input, unrequested.output, 0};
}

cell_queues storage_for(switch_size size, unsigned queues, buffer_size buffer) {
    const std::size_t count = std::size_t{size.inputs} * std::min(queues, size.outputs);
    if (queues != size.outputs || buffer == 0U || count < sparse_index::worthwhile)
        return cell_queues(count);
    return {count, sparse_index(count, size.outputs)};
}

}  // namespace

input_queues::input_queues(switch_size size, unsigned queues, buffer_size buffer)
    : requests_(size),
      queues_per_input_(queues),
      capacity_(buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      queue_of_output_(size.outputs),
      storage_(storage_for(size, queues, buffer)) {
    if (queues == 0 || size.outputs % queues != 0) {
        throw std::invalid_argument(
            fmt::format("{} queues do not divide {} outputs", queues, size.outputs));
    }
    for (unsigned output = 0; output < size.outputs; ++output) {
        queue_of_output_[output] = static_cast<std::uint16_t>(output / (size.outputs / queues));
    }
}

template <class Work>
void input_queues::specialised(const Work& work) {
    const auto as = [&]<class Voq, class ByInput>(Voq, ByInput) {
        tuned_([&]<class Tuning>(Tuning) {
            if constexpr (Voq::value && Tuning::words == 16) {
                if (storage_.is_sparse()) return work(layout<true, ByInput::value, 16, true>{});
            }
            work(layout<Voq::value, ByInput::value, Tuning::words>{});
        });
    };
    constexpr std::true_type yes;
    constexpr std::false_type no;
    if (queues_per_input_ == queue_of_output_.size())
        return keeps_by_input_ ? as(yes, yes) : as(yes, no);
    return keeps_by_input_ ? as(no, yes) : as(no, no);
}

void input_queues::admit(const cell_list& arrivals, cell_list& dropped) {
    specialised([&]<class Layout>(Layout) { admit_as<Layout>(arrivals, dropped); });
    if (!requests_.queues.empty()) [[unlikely]]
        describe_queues(arrivals);
}

void input_queues::show_queues() {
    requests_.queues.resize(std::size_t{requests_.by_input.rows()} * requests_.by_input.columns());
}

void input_queues::describe_queues(const cell_list& arrivals) {
    gauge_.update(requests_, storage_, arrivals, [&](unsigned input, unsigned output) {
        return input * queues_per_input_ + queue_of_output_[output];
    });
}

template <class Layout>
void input_queues::admit_as(const cell_list& arrivals, cell_list& dropped) {
    request_wires<Layout> wires(requests_);
    const std::size_t queues = queues_per_input_;
    const std::uint32_t capacity = capacity_;
    cell_queues::editor stored(storage_, arrivals.size());
    const auto queue_of = [&](cell arrival) -> std::size_t {
        const std::size_t output = arrival.output();
        return arrival.input() * queues + (Layout::voq ? output : queue_of_output_[output]);
    };
    const std::uint32_t* claimed = nullptr;
    if constexpr (Layout::sparse) {
        claimed = stored.claim_each(arrivals, queue_of);
    } else if constexpr (Layout::prefetches) {
        for (const cell arrival : arrivals) stored.prefetch(queue_of(arrival));
    }
    for (const cell arrival : arrivals) {
        const std::size_t input = arrival.input();
        const std::size_t output = arrival.output();
        const std::size_t queue = Layout::sparse ? *claimed++ : queue_of(arrival);
        const std::uint32_t found = stored.size(queue);
        if (found >= capacity) [[unlikely]] {
            dropped.push_back(arrival);
            continue;
        }
        stored.push(queue, arrival);
        if constexpr (Layout::voq) {
            wires.set(input, output);
        } else {
            wires.flip_if(found == 0, input, output);
        }
    }
}

void input_queues::read(const matching& chosen, cell_list& heads) const {
    cell* next = heads.open(chosen.size());
    for (const connection made : chosen) {
        const unsigned queue = made.input * queues_per_input_ + queue_of_output_[made.output];
        *next++ = requests_.by_output.test(made.output, made.input) ? storage_.front(queue)
                                                                    : phantom(made);
    }
    heads.close(next);
}

void input_queues::release(const matching& chosen, cell_list& heads) {
    specialised([&]<class Layout>(Layout) { release_as<Layout>(chosen, heads); });
    if (!requests_.queues.empty()) [[unlikely]]
        gauge_.note_release(chosen);
}

template <class Layout>
void input_queues::release_as(const matching& chosen, cell_list& heads) {
    request_wires<Layout> wires(requests_);
    const std::size_t queues = queues_per_input_;
    cell_queues::editor stored(storage_, 0);
    const auto queue_of = [&](connection made) -> std::size_t {
        return made.input * queues + (Layout::voq ? made.output : queue_of_output_[made.output]);
    };
    const std::uint32_t* found = nullptr;
    if constexpr (Layout::sparse) found = stored.find_each(chosen, queue_of);
    if constexpr (Layout::prefetches) {
        for (std::uint32_t rank = 0; rank < chosen.size(); ++rank)
            stored.prefetch_head(Layout::sparse ? found[rank] : queue_of(chosen[rank]));
    }
    cell* next = heads.open(chosen.size());
    for (const connection made : chosen) {
        const std::size_t input = made.input;
        const std::size_t output = made.output;
        const std::size_t queue = Layout::sparse ? *found++ : queue_of(made);
        if (Layout::voq ? stored.size(queue) == 0 : !wires.test(input, output)) [[unlikely]] {
            *next++ = phantom(made);
            continue;
        }
        const bool empties = stored.size(queue) == 1;
        *next++ = stored.pop(queue);
        if constexpr (Layout::sparse) stored.give_back_if(empties, queue);
        wires.flip_if(empties || !Layout::voq, input, output);
        if (!Layout::voq && !empties) wires.flip_if(true, input, stored.front(queue).output());
    }
    heads.close(next);
}

}  // namespace crosspoint::rtl
