#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <vector>

#include "tb/scenario/key.hpp"

/// The keys that give cells a class, or several outputs. They follow `traffic`.
namespace crosspoint::tb {

/// `class-shares`, `service` and `class-weights`.
std::vector<key> class_keys();
key fanout_key();

/// Refuses values of those keys that do not fit together, or do not fit the traffic.
void validate_classes_and_fanout(const scenario& subject);

/// Whether cells have a class, from `class-shares` or from a trace. Results are then by class.
bool has_classes(const scenario& subject);
/// 1 without classes.
unsigned class_count(const scenario& subject);
/// They sum to one. Empty if the classes come from a trace, or there are none.
std::vector<double> class_shares_of(const scenario& subject);
/// One for each class; empty under strict priority.
std::vector<double> class_weights_of(const scenario& subject);

inline unsigned fanout_of(const scenario& subject) {
    return subject.has("fanout") ? subject.count("fanout") : 1;
}

}  // namespace crosspoint::tb
