#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <initializer_list>
#include <optional>
#include <string>
#include <vector>

#include "tb/prediction.hpp"

/// For oracles that reduce a scenario to a simpler one, which is equal to it in some respect.
namespace crosspoint::tb {

settings without(settings written, std::initializer_list<const char*> keys);

/// The keys of a scenario whose arrivals are independent from slot to slot, with `bernoulli`
/// traffic of `factor` times its load. Empty for other traffic, and for a matrix of `rates`.
std::optional<settings> with_load_scaled(const scenario& subject, double factor);

/// What theory says of another scenario.
prediction predict_for(const settings& written);

/// Whether the arrivals are independent from slot to slot: Bernoulli, or a cell in every slot.
bool has_independent_slots(const scenario& subject);

/// Cells a slot, by input and then output. With a fan-out they are copies.
std::vector<std::vector<double>> rates_of(const scenario& subject);

/// An oracle for a multiple of the metric.
oracle scaled(oracle known, double factor);
/// Scales the oracles of `name` in `metrics`, if it is there.
void scale(std::vector<metric>& metrics, std::string_view name, double factor);
void keep_only(std::vector<metric>& metrics, std::initializer_list<std::string_view> names);

}  // namespace crosspoint::tb
