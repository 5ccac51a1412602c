#pragma once

#include <crosspoint/rtl_models/signals.hpp>

#include <cstdint>
#include <vector>

#include "rtl_models/bits/tuning.hpp"
#include "rtl_models/queues/cell_queues.hpp"
#include "rtl_models/queues/queue_gauge.hpp"

namespace crosspoint::rtl {

/// The buffers of all inputs. Each input has `queues` FIFOs, each for as many adjacent outputs:
/// one is a FIFO switch, and one for each output a VOQ switch. A FIFO requests its head's output.
///
/// A slot: `admit` at its start, then `requests` and `read` (pure), then `release` at its end.
/// A connection that was not requested reads a cell that never arrived, for a scoreboard to see.
class input_queues {
public:
    /// Throws std::invalid_argument unless `queues` divides the outputs.
    input_queues(switch_size size, unsigned queues, buffer_size buffer);

    /// Queues each arrival, or appends it to `dropped` if its queue is full.
    void admit(const cell_list& arrivals, cell_list& dropped);

    /// Has `admit` put lengths and ages in the requests. Call it before the first.
    void show_queues();
    /// Leaves the requests' `by_input` bits at zero. Not for use with `show_queues`.
    void show_by_output_only() { keeps_by_input_ = false; }

    [[nodiscard]] const request_matrix& requests() const { return requests_; }

    /// Appends the head cell for each connection, in their order.
    void read(const matching& chosen, cell_list& heads) const;
    /// Appends the same cells as `read`, and removes them.
    void release(const matching& chosen, cell_list& heads);

    [[nodiscard]] unsigned queues_per_input() const { return queues_per_input_; }
    [[nodiscard]] std::uint32_t capacity() const { return capacity_; }
    /// Queue q of input i is number i * queues_per_input() + q.
    [[nodiscard]] const cell_queues& storage() const { return storage_; }

private:
    template <class Work>
    void specialised(const Work& work);
    template <class Layout>
    void admit_as(const cell_list& arrivals, cell_list& dropped);
    template <class Layout>
    void release_as(const matching& chosen, cell_list& heads);
    void describe_queues(const cell_list& arrivals);

    request_matrix requests_;
    unsigned queues_per_input_;
    std::uint32_t capacity_;
    bool keeps_by_input_ = true;
    std::vector<std::uint16_t> queue_of_output_;
    cell_queues storage_;
    tuner tuned_{requests_.by_input.words_per_row()};
    queue_gauge gauge_;
};

}  // namespace crosspoint::rtl
