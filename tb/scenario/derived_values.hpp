#pragma once

#include <crosspoint/tb/scenario.hpp>

#include <map>
#include <memory>
#include <mutex>
#include <typeindex>

namespace crosspoint::tb {

/// What is worked out from a scenario's keys and files, at most one value of each type. A scenario
/// and its copies share them, on any thread, so all parts of a run see one reading of each file.
class derived_values {
public:
    /// Calls `make(subject)` the first time. The value lives as long as any copy of the scenario.
    template <class Value>
    static const Value& of(const scenario& subject, Value (*make)(const scenario&)) {
        derived_values& all = *subject.derived_;
        const std::lock_guard lock(all.mutex_);
        std::shared_ptr<const void>& known = all.values_[typeid(Value)];
        if (!known) known = std::make_shared<const Value>(make(subject));
        return *static_cast<const Value*>(known.get());
    }

    /// Frees the values of a scenario that is kept only as a record. Nothing may be using them.
    static void forget(const scenario& subject) {
        const std::lock_guard lock(subject.derived_->mutex_);
        subject.derived_->values_.clear();
    }

private:
    std::recursive_mutex mutex_;  // One value may be made from another.
    std::map<std::type_index, std::shared_ptr<const void>> values_;
};

}  // namespace crosspoint::tb
