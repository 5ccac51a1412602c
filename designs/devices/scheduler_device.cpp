#include "designs/devices/scheduler_device.hpp"

#include <array>

namespace crosspoint::designs {

scheduler_device::scheduler_device(std::unique_ptr<rtl::scheduler> at_reset, contract terms,
                                   std::uint64_t seed)
    : at_reset_(std::move(at_reset)),
      terms_(std::move(terms)),
      first_lengths_(seed, "check lengths", 0),
      lengths_(first_lengths_) {}

void scheduler_device::power_up() {
    lengths_ = first_lengths_;
    cycle_ = -1;
    reset();
}

void scheduler_device::reset() {
    running_ = at_reset_->clone();
    requests_ = rtl::request_matrix({terms_.inputs, terms_.outputs});
    if (running_->reads_queues()) requests_.queues.resize(terms_.requesters());
    request_ = answer_.grant = requester_set(terms_.requesters());
    sample(true);
}

void scheduler_device::present(const requester_set& request) {
    const bool has_queues = !requests_.queues.empty();
    if (has_queues) {
        for_each_member(request_, [&](std::size_t requester) {
            std::uint32_t& age = requests_.queues[requester].age;
            age = answer_.grant[requester] ? 0 : age + 1;
        });
    }
    request_ ^= request;
    for_each_member(request_, [&](std::size_t changed) {
        requests_.set(static_cast<unsigned>(changed / terms_.outputs),
                      static_cast<unsigned>(changed % terms_.outputs), request[changed]);
        if (has_queues)
            requests_.queues[changed] = {request[changed] ? 1 + lengths_.below(4) : 0, 0};
    });
    request_ = request;
}

const answer& scheduler_device::step(const requester_set& request, bool /*stall*/, bool /*pause*/) {
    present(request);
    chosen_.clear();
    running_->choose(requests_, chosen_);
    running_->commit(requests_, chosen_);
    answer_.cycle = cycle_;
    answer_.grant.reset();
    answer_.repeated.reset();
    for (const rtl::connection made : chosen_) {
        const std::size_t requester = std::size_t{made.input} * terms_.outputs + made.output;
        if (answer_.grant.test_set(requester)) answer_.repeated = requester;
    }
    sample(false);
    return answer_;
}

void scheduler_device::record(std::ostream* out) {
    vcd_.reset();
    if (out == nullptr) return;
    const std::size_t width = terms_.requesters();
    vcd_.emplace(*out, "scheduler",
                 std::vector<vcd_writer::variable>{
                     {"clock", 1}, {"reset", 1}, {"request", width}, {"grant", width}});
}

void scheduler_device::sample(bool in_reset) {
    if (vcd_) {
        std::array<std::string, 4> values{"0", in_reset ? "1" : "0"};
        boost::to_string(request_, values[2]);
        boost::to_string(answer_.grant, values[3]);
        vcd_->sample(cycle_, values);
        values[0][0] = '1';
        vcd_->sample(cycle_, values);
    }
    ++cycle_;
}

}  // namespace crosspoint::designs
