#pragma once

#include <crosspoint/analytical/load_balanced.hpp>
#include <cstddef>
#include <vector>

namespace crosspoint::analytical {

/// A matrix of a few rows, too small to be worth Eigen's compile time.
using small_matrix = std::vector<std::vector<double>>;

small_matrix product(const small_matrix& left, const small_matrix& right);

/// Throws std::invalid_argument, naming the input, unless these are the inputs of a square switch.
void require_inputs(const std::vector<packet_input>& inputs);

/// The cells per slot that an input sends to each output.
std::vector<double> cell_rates(const packet_input& input);

/// The paper's (4): from slot to slot, among sending to each output and then being idle.
small_matrix slot_transitions(const packet_input& input);

/// An input as one VOQ sees it: at the one slot in each period when the two are connected.
///
/// State 0 is sending to the VOQ's output. The last is being idle, and those between are sending
/// elsewhere, one state for each packet length.
class input_chain {
public:
    input_chain(const packet_input& input, std::size_t output);

    /// The states that such a chain would have, without the cost of building it.
    static std::size_t count_states(const packet_input& input, std::size_t output);

    [[nodiscard]] std::size_t states() const { return period_.size(); }
    [[nodiscard]] const small_matrix& period() const { return period_; }
    [[nodiscard]] const std::vector<double>& stationary() const { return stationary_; }

    /// The probability that a packet for this output is still being sent a period later.
    [[nodiscard]] double outlasts() const { return outlasts_; }

    /// The periods after which no such packet is left, to within rounding.
    [[nodiscard]] double longest_packet() const;

    /// From P(nothing is sent to the VOQ in the next n periods), by state, to the same for n + 1.
    void extend_silence(std::vector<double>& silence) const;

    /// lim (1/n) log E[exp(tilt · cells sent in n periods)].
    [[nodiscard]] double log_growth(double tilt) const;

private:
    small_matrix period_;
    std::vector<double> stationary_;
    double outlasts_;
};

/// The rate s at which P(a VOQ holds n cells) falls as exp(−s n), when it is fed by `copies` of
/// each of these inputs. It is about zero under overload.
double level_decay(const std::vector<input_chain>& inputs, double copies);

}  // namespace crosspoint::analytical
