#include "rtl_models/queues/input_queues.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace crosspoint::rtl {
namespace {

// What the inner loops may assume, so that the common case has no lookups and no branches.
template <bool VirtualOutputQueues, unsigned Words>
struct layout {
    static constexpr bool voq = VirtualOutputQueues;
    static constexpr unsigned words = Words;
    // From here on the queues' own records no longer fit the nearest caches.
    static constexpr bool prefetches = voq && Words > 1;
};

// The request wires in local variables, which no store through another pointer can change.
template <class Layout>
class request_wires {
public:
    explicit request_wires(request_matrix& requests)
        : by_input_(requests.by_input.words()), by_output_(requests.by_output.words()) {}

    [[nodiscard]] bool test(unsigned input, unsigned output) const {
        return (by_input_[index(input, output)] >> output % 64 & 1) != 0;
    }
    void flip_if(bool really, unsigned input, unsigned output) {
        by_input_[index(input, output)] ^= std::uint64_t{really} << output % 64;
        by_output_[index(output, input)] ^= std::uint64_t{really} << input % 64;
    }

private:
    static unsigned index(unsigned row, unsigned column) {
        return row * Layout::words + port_mask<Layout::words>::word_of(column);
    }

    std::uint64_t* by_input_;
    std::uint64_t* by_output_;
};

cell phantom(connection unrequested) {
    return {0, unrequested.input, unrequested.output, 0};
}

}  // namespace

input_queues::input_queues(switch_size size, unsigned queues, buffer_size buffer)
    : requests_(size),
      queues_per_input_(queues),
      capacity_(buffer.value_or(std::numeric_limits<std::uint32_t>::max())),
      queue_of_output_(size.outputs),
      storage_(std::size_t{size.inputs} * std::min(queues, size.outputs)) {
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
    if (queues_per_input_ == queue_of_output_.size()) {
        tuned_([&]<class Tuning>(Tuning) { work(layout<true, Tuning::words>{}); });
    } else {
        tuned_([&]<class Tuning>(Tuning) { work(layout<false, Tuning::words>{}); });
    }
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
    const unsigned queues = queues_per_input_;
    const std::uint32_t capacity = capacity_;
    cell_queues::editor stored(storage_, arrivals.size());
    if constexpr (Layout::prefetches) {
        for (const cell arrival : arrivals)
            stored.prefetch(arrival.input() * queues + arrival.output());
    }
    for (const cell arrival : arrivals) {
        const unsigned input = arrival.input();
        const unsigned output = arrival.output();
        const unsigned queue = input * queues + (Layout::voq ? output : queue_of_output_[output]);
        const std::uint32_t found = stored.size(queue);
        if (found >= capacity) [[unlikely]] {
            dropped.push_back(arrival);
            continue;
        }
        stored.push(queue, arrival);
        wires.flip_if(found == 0, input, output);
    }
}

void input_queues::read(const matching& chosen, cell_list& heads) const {
    cell* next = heads.open(chosen.size());
    for (const connection made : chosen) {
        const unsigned queue = made.input * queues_per_input_ + queue_of_output_[made.output];
        *next++ = requests_.test(made.input, made.output) ? storage_.front(queue) : phantom(made);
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
    const unsigned queues = queues_per_input_;
    cell_queues::editor stored(storage_, 0);
    if constexpr (Layout::prefetches) {
        for (const connection made : chosen)
            stored.prefetch_head(made.input * queues + made.output);
    }
    cell* next = heads.open(chosen.size());
    for (const connection made : chosen) {
        const unsigned input = made.input;
        const unsigned output = made.output;
        const unsigned queue = input * queues + (Layout::voq ? output : queue_of_output_[output]);
        if (Layout::voq ? stored.size(queue) == 0 : !wires.test(input, output)) [[unlikely]] {
            *next++ = phantom(made);
            continue;
        }
        const bool empties = stored.size(queue) == 1;
        *next++ = stored.pop(queue);
        wires.flip_if(empties || !Layout::voq, input, output);
        if (!Layout::voq && !empties) wires.flip_if(true, input, storage_.front(queue).output());
    }
    heads.close(next);
}

}  // namespace crosspoint::rtl
