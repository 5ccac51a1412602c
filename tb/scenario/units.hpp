#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <string>
#include <string_view>
#include <vector>

#include "support/text/quantity.hpp"
#include "tb/scenario/key.hpp"

/// Bytes, seconds and bit rates beside cells and slots. A key's `unit` says what else it takes:
///
///   "bytes", "seconds", "bits a second"   that quantity, with any prefix
///   "cells"                       a size, rounded down to whole cells of `cell-size`
///   "cells a packet"              a size, rounded up
///   "slots...", "fabric cycles"   a time, given `line-rate`; a whole number is rounded up
///   "cells a slot..."             a bit rate, given `line-rate`
namespace crosspoint::tb {

inline constexpr unsigned default_cell_bytes = 64;

/// `line-rate` and `cell-size`, for traffic that does not declare them itself.
std::vector<key> unit_keys();

/// The bytes that a line carries in a unit of time: a cell, or in continuous time the mean packet.
/// 0 if the scenario does not say.
double unit_bytes_of(const scenario& subject);
/// The length of a slot, or of a mean transfer time. 0 if the scenario does not say.
double slot_seconds_of(const scenario& subject);

/// What a value of this key may be written in, beside a plain number.
support::dimension dimension_of(const key& declared);
/// Whether `text` is such a quantity, or a list with one, whose number depends on other keys.
bool depends_on_scale(const key& declared, std::string_view text);

/// `text` with each quantity turned into a plain number in the key's own unit. `so_far` may still
/// be resolving its keys. Throws std::invalid_argument with the problem alone.
std::string in_own_unit(const key& declared, const std::string& text, const scenario& so_far);

}  // namespace crosspoint::tb
