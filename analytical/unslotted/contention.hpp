#pragma once

/// Models of how heads compete for outputs. In each, an input is one customer that cycles for ever:
/// it idles, sends a head to an output, waits there and is transferred.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

#include "analytical/unslotted/head_time.hpp"
#include "analytical/unslotted/layout.hpp"
#include "analytical/unslotted/work_budget.hpp"

namespace crosspoint::analytical::unslotted {

/// An input's mean idle time per packet carried, as the ratio idle / active. Two numbers, because
/// it is zero for a saturated input and infinite for a silent one.
struct pace {
    double idle = 0;
    double active = 1;
};

/// From each input's pace to what its new heads find. Keeps a reference to its layout.
using contention = std::function<std::vector<head_view>(const std::vector<pace>&, work_budget&)>;

/// The paper's independent M/M/m/M queues, whose arrival rates are chosen to give the throughput
/// that each output carries (its equations 2 to 4, 10 and 23). Throws `too_large`.
contention virtual_queues(const layout& fabric);

/// The product-form network of all inputs and outputs, when every input has the same routing.
contention shared_routing_network(const layout& fabric);

/// The same for any routing, at a cost of `any_routing_work` operations a call.
contention any_routing_network(const layout& fabric);
double any_routing_work(const layout& fabric);

/// A finite-source queue per output. Exact if inputs and outputs are joined in no cycle.
/// Throws `too_large`.
contention finite_source_queues(const layout& fabric);

/// Of `heads` at one output, those in transfer.
inline double in_transfer(std::size_t heads, unsigned planes) {
    return static_cast<double>(std::min<std::size_t>(heads, planes));
}

/// Calls visit(item, product) for each item in [first, last), where `product` has been multiplied
/// by all the other items: n log n multiplications, and no division, which would be unstable.
template <class Product, class Multiply, class Visit>
void leave_each_out(std::size_t first, std::size_t last, Product product, const Multiply& multiply,
                    const Visit& visit) {
    if (last == first) return;
    if (last - first == 1) {
        visit(first, product);
        return;
    }
    const std::size_t middle = (first + last) / 2;
    Product for_lower = product;
    for (std::size_t item = middle; item < last; ++item) multiply(for_lower, item);
    leave_each_out(first, middle, std::move(for_lower), multiply, visit);
    for (std::size_t item = first; item < middle; ++item) multiply(product, item);
    leave_each_out(middle, last, std::move(product), multiply, visit);
}

/// Coefficients from the constant up. They meet factorials of up to 1023, beyond double's range.
using polynomial = std::vector<long double>;

/// Multiplies by (away + here z) / (away + here), for one more input that may be here.
inline void add_customer(polynomial& count, double away, double here) {
    const double absent = away / (away + here);
    const double present = here / (away + here);
    count.push_back(0);
    for (std::size_t n = count.size() - 1; n > 0; --n)
        count[n] = count[n] * absent + count[n - 1] * present;
    count[0] *= absent;
}

}  // namespace crosspoint::analytical::unslotted
