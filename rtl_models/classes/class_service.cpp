#include "rtl_models/classes/class_service.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "traffic/cell_class.hpp"

namespace crosspoint::rtl {

class_service::class_service(const class_terms& terms, std::size_t servers) {
    if (terms.classes == 0 || terms.classes > traffic::max_classes)
        throw std::invalid_argument("there are from 1 to 8 classes");
    if (terms.weights.empty()) return;
    const auto [least, most] = std::minmax_element(terms.weights.begin(), terms.weights.end());
    if (terms.weights.size() != terms.classes || !(*least > 0 && *most <= *least * widest_weights))
        throw std::invalid_argument("each class needs a weight, within a factor of a million");
    for (const double weight : terms.weights)
        quanta_.push_back(std::llround(weight / *least * static_cast<double>(one_cell)));
    deficits_.resize(servers * terms.classes);
    turns_.resize(servers, static_cast<std::uint8_t>(terms.classes - 1));
}

}  // namespace crosspoint::rtl
