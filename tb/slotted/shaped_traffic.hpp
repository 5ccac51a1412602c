#pragma once

#include <crosspoint/tb/scenario.hpp>

#include "rtl_models/classes/class_service.hpp"
#include "tb/scenario/classes.hpp"
#include "tb/slotted/design.hpp"

/// What a fabric with the keys of tb/scenario/classes.hpp adds to its design.
namespace crosspoint::tb {

inline rtl::class_terms class_terms_of(const scenario& subject) {
    return {class_count(subject), class_weights_of(subject)};
}

/// Gives the traffic its classes and its copies. With classes it also adds the results by class,
/// and this invariant, for a scoreboard in which the class is the last digit of a queue's number:
///   class-service  among the queues that differ only in their class, a strict service passes over
///                  no more urgent cell that could leave, and a weighted one passes over none for
///                  longer than one turn of each other class.
void add_classes_and_fanout(slotted_design& design, const scenario& subject);

}  // namespace crosspoint::tb
