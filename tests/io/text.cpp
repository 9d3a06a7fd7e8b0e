#include <sstream>

#include "support/catch.hpp"
#include "zonoloc/io/svg.hpp"

using namespace zonoloc;

namespace {

template <class T>
std::string text_of(const T& value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

}  // namespace

TEST_CASE("printing loses no digit") {
  CHECK(text_of(Box<>(Point<2>(0.1 + 0.2, 5411037.125), Point<2>(1, detail::kInfinity))) ==
        "[0.30000000000000004, 1] x [5411037.125, inf]");
  CHECK(text_of(Box<>::empty(2)) == "empty");
  CHECK(text_of(ConstrainedZonotope<float>::zonotope(Eigen::MatrixXf{{1, 2}, {3, 4}}, Eigen::Vector2f(0.1F, 0))) ==
        "G = [1, 2; 3, 4], c = [0.1; 0], A = [], b = [], h = [1; 1]");
  CHECK(text_of(Status::out_of_order) == "out_of_order");
  CHECK_THAT(text_of(Polygon(Box<double, 2>::symmetric({1, 1}))), mentions("[1, 0] x <= 1.0"));
}

TEST_CASE("a drawing has y upwards, and its text stays text") {
  Svg svg;
  svg.line({{5e6, 0}, {5e6 + 2, 1}});
  svg.polygon(Polygon());
  svg.label({5e6, 0}, "<script>\"&\x01", "red\" onload=\"x");
  const std::string text = svg.str(248, 148);
  CHECK_THAT(text, mentions("points=\"24,124 224,24 \""));
  CHECK_THAT(text, mentions(">&#60;script&#62;&#34;&#38; </text>"));
  CHECK_THAT(text, !mentions("onload=\""));
  CHECK_THAT(text, !mentions("<polygon"));
}
