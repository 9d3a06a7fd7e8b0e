#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "zonoloc/io/print.hpp"

namespace zonoloc {

/// How a shape is drawn.
struct SvgStyle {
  std::string stroke = "black";  ///< The CSS colour of its outline.
  std::string fill = "none";     ///< The CSS colour of its inside.
  double stroke_width = 1;       ///< In pixels.
};

/// A drawing of planar sets, with y upwards and one scale for both axes. It fits itself to what is drawn.
class Svg {
 public:
  /// Draws a polygon, unless it is unbounded or empty. Draw other sets through Polygon(box) or to_polygon(z).
  void polygon(const Polygon& polygon, const SvgStyle& style = {}) { add({"polygon", polygon.vertices(), style, {}}); }
  /// Draws a line through some points. Throws std::invalid_argument unless they are finite.
  void line(std::vector<Point<2>> points, const SvgStyle& style = {}) {
    add({"polyline", std::move(points), style, {}});
  }
  /// Writes a text that starts at a point, in a CSS colour. Throws std::invalid_argument unless the point is finite.
  void label(const Point<2>& where, std::string text, const std::string& color = "black") {
    add({"text", {where}, {"none", color}, std::move(text)});
  }

  /// A whole SVG document, which can also be nested in another. The size is in pixels. Throws std::invalid_argument
  /// unless both are over 48.
  [[nodiscard]] std::string str(int width = 800, int height = 600) const {
    detail::require(width > 2 * kMargin && height > 2 * kMargin, "width and height must be more than 48 pixels");
    const Point<2> size(width, height);
    const auto most_scale = [&](int axis) {
      return (size[axis] - 2 * kMargin) / std::max(upper_[axis] - lower_[axis], 1e-9);
    };
    const double scale = std::min(most_scale(0), most_scale(1));
    const auto pixel = [&](const Point<2>& point, int axis) {
      const double offset = scale * (point[axis] - (lower_[axis] + upper_[axis]) / 2);
      return detail::to_text(std::round(10 * (size[axis] / 2 + (axis == 0 ? offset : -offset))) / 10);
    };
    std::string svg = R"(<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" font-size="13")" +
                      attribute("width", std::to_string(width)) + attribute("height", std::to_string(height)) +
                      ">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
    for (const Element& element : elements_) {
      svg += '<' + element.tag + attribute("stroke", element.style.stroke) + attribute("fill", element.style.fill);
      if (element.tag == "text") {
        svg += attribute("x", pixel(element.points[0], 0)) + attribute("y", pixel(element.points[0], 1));
        svg += '>' + escaped(element.text) + "</text>\n";
        continue;
      }
      std::string points;
      for (const Point<2>& point : element.points) points += pixel(point, 0) + ',' + pixel(point, 1) + ' ';
      svg += attribute("stroke-width", detail::to_text(element.style.stroke_width));
      svg += attribute("points", points) + "/>\n";
    }
    return svg + "</svg>\n";
  }

 private:
  static constexpr int kMargin = 24;

  struct Element {
    std::string tag;
    std::vector<Point<2>> points;
    SvgStyle style;
    std::string text;
  };

  /// XML has no way to write control characters, so they become spaces.
  static std::string escaped(std::string_view text) {
    std::string safe;
    for (const char c : text) {
      const bool is_markup = std::string_view("<>&\"'").find(c) != std::string_view::npos;
      safe += is_markup ? "&#" + std::to_string(int{c}) + ';'
                        : std::string(1, static_cast<unsigned char>(c) < 32 ? ' ' : c);
    }
    return safe;
  }

  static std::string attribute(const std::string& name, std::string_view value) {
    return ' ' + name + "=\"" + escaped(value) + '"';
  }

  void add(Element element) {
    for (const Point<2>& point : element.points) detail::require(detail::all_finite(point), "points must be finite");
    for (const Point<2>& point : element.points) detail::extend(lower_, upper_, point);
    if (!element.points.empty()) elements_.push_back(std::move(element));
  }

  std::vector<Element> elements_;
  Point<2> lower_ = Point<2>::Constant(detail::kInfinity);
  Point<2> upper_ = Point<2>::Constant(-detail::kInfinity);
};

}  // namespace zonoloc
