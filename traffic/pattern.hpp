#pragma once

#include <crosspoint/traffic/random_stream.hpp>

#include <filesystem>
#include <memory>
#include <span>
#include <vector>

namespace crosspoint::traffic {

/// Where each input sends its traffic: a matrix of shares whose rows sum to one. Immutable, and
/// cheap to copy. Input i's own output, where a pattern has one, is i modulo the outputs.
class pattern {
public:
    static pattern uniform(unsigned inputs, unsigned outputs);
    /// Output 0 is `factor` times as likely as any other.
    static pattern hotspot(unsigned inputs, unsigned outputs, double factor);
    /// Two thirds to the input's own output, one third to the next.
    static pattern diagonal(unsigned inputs, unsigned outputs);
    /// From the input's own output on, each is half as likely as the one before.
    static pattern log_diagonal(unsigned inputs, unsigned outputs);
    /// A share `unbalance` to the input's own output, and the rest uniform over all.
    static pattern unbalanced(unsigned inputs, unsigned outputs, double unbalance);
    /// Non-negative `weights` by input, then output; each row is scaled to sum to one.
    pattern(unsigned inputs, unsigned outputs, std::vector<double> weights);

    [[nodiscard]] unsigned inputs() const { return inputs_; }
    [[nodiscard]] unsigned outputs() const { return outputs_; }
    [[nodiscard]] bool is_uniform() const { return !table_; }
    [[nodiscard]] double share(unsigned input, unsigned output) const;
    /// Traffic for each output when the inputs offer `input_loads`.
    [[nodiscard]] std::vector<double> output_loads(std::span<const double> input_loads) const;

    unsigned draw(unsigned input, random_stream& stream) const {
        return is_uniform() ? stream.below(outputs_) : draw_from_table(input, stream);
    }

private:
    struct table;
    pattern(unsigned inputs, unsigned outputs) : inputs_(inputs), outputs_(outputs) {}
    unsigned draw_from_table(unsigned input, random_stream& stream) const;

    unsigned inputs_;
    unsigned outputs_;
    std::shared_ptr<const table> table_;
};

}  // namespace crosspoint::traffic
