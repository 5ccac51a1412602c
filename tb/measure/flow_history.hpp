#pragma once

#include <cstddef>
#include <vector>

namespace crosspoint::tb {

/// What each port, and each flow from one input to one output, was offered and carried, in 8 to 16
/// stretches of time. Counting costs time, so it is done only while somebody watches.
class flow_history {
public:
    struct tally {
        double offered = 0;
        double delivered = 0;
        double lost = 0;
        double delay = 0;

        /// How much the backlog grew.
        [[nodiscard]] double rise() const { return offered - delivered - lost; }
        tally& operator+=(const tally& other);
    };
    struct stretch {
        double time = 0;
        std::vector<tally> parts{};  ///< By `of_input`, `of_output` and `of_flow`.
    };
    static constexpr std::size_t least_stretches = 8;

    flow_history(unsigned inputs, unsigned outputs);

    [[nodiscard]] bool is_watched() const { return !open_.parts.empty(); }
    /// Stopping forgets all that was counted.
    void watch(bool wanted);

    /// These three may be called only while it is watched.
    void offer(unsigned input, unsigned output) {
        count(input, output, [](tally& part) { part.offered += 1; });
    }
    void deliver(unsigned input, unsigned output, double delay) {
        count(input, output, [delay](tally& part) {
            part.delivered += 1;
            part.delay += delay;
        });
    }
    void lose(unsigned input, unsigned output) {
        count(input, output, [](tally& part) { part.lost += 1; });
    }
    /// Tells it how much time the calls since the last have covered.
    void pass(double time);

    /// Those that are complete, and about equally long.
    [[nodiscard]] const std::vector<stretch>& stretches() const { return closed_; }
    /// One part's total, and the time, over the stretches from `first` on.
    [[nodiscard]] tally total(std::size_t part, std::size_t first = 0) const;
    [[nodiscard]] double time(std::size_t first = 0) const;

    [[nodiscard]] unsigned inputs() const { return inputs_; }
    [[nodiscard]] unsigned outputs() const { return outputs_; }
    /// A switch of over 65,536 flows is counted by port alone.
    [[nodiscard]] bool has_flows() const { return has_flows_; }
    [[nodiscard]] static std::size_t of_input(unsigned input) { return input; }
    [[nodiscard]] std::size_t of_output(unsigned output) const { return inputs_ + output; }
    [[nodiscard]] std::size_t of_flow(unsigned input, unsigned output) const {
        return inputs_ + std::size_t{input + 1} * outputs_ + output;
    }

private:
    template <class Add>
    void count(unsigned input, unsigned output, Add add) {
        if (has_flows_) return add(open_.parts[of_flow(input, output)]);
        add(open_.parts[of_input(input)]);
        add(open_.parts[of_output(output)]);
    }
    void open_stretch();
    void close_stretch();

    unsigned inputs_;
    unsigned outputs_;
    bool has_flows_;
    double length_ = 0;
    stretch open_;
    std::vector<stretch> closed_;
};

}  // namespace crosspoint::tb
