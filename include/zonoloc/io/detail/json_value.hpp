// JSON that people write, with errors that name the file and the key.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <nlohmann/json.hpp>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace zonoloc::detail {

inline constexpr double kLargestJsonNumber = 1e15;
inline constexpr double kAnySign = -kLargestJsonNumber;

/// `place` is a file, perhaps with a line or a key.
[[noreturn]] inline void refuse(const std::string& place, const std::string& cause) {
  throw std::invalid_argument(place + ": " + cause);
}

inline bool is_control(char c) { return static_cast<unsigned char>(c) < 32 || c == 127; }

/// A user's text for a message: short, and harmless to a terminal.
inline std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostBytes = 60;
  std::string result = "'";
  for (const char c : text) {
    const bool starts_character = (static_cast<unsigned char>(c) & 0xC0U) != 0x80;
    if (result.size() > kMostBytes && starts_character) return result + "...'";
    result += is_control(c) ? '?' : c;
  }
  return result + "'";
}

/// Without spaces, tabs and no-break spaces at its ends.
inline std::string without_padding(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\xC2\xA0"}) {
      if (text.substr(0, space.size()) == space) text.remove_prefix(space.size());
      if (text.size() >= space.size() && text.substr(text.size() - space.size()) == space)
        text.remove_suffix(space.size());
    }
  }
  return std::string(text);
}

inline std::string in_lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

/// A value in a JSON file that knows its own key, such as agents[2].motion.step, for the errors that it throws. A key
/// whose value is null counts as absent.
class JsonValue {
 public:
  JsonValue(const nlohmann::json& value, const std::string& file, std::string key = {})
      : value_(value), file_(file), key_(std::move(key)) {}

  /// Requires an object that has no other keys.
  void allow_keys(const std::vector<std::string_view>& allowed) const {
    for (const std::string& key : keys()) {
      if (std::find(allowed.begin(), allowed.end(), key) != allowed.end()) continue;
      std::string known;
      for (const std::string_view name : allowed) known.append(known.empty() ? "" : ", ").append(name);
      fail("has the unknown key " + in_quotes(key) + "; the keys here are " + known);
    }
  }

  [[nodiscard]] std::optional<JsonValue> find(const std::string& key) const {
    if (!value_.is_object()) fail("must be an object");
    const auto found = value_.find(key);
    if (found == value_.end() || found->is_null()) return std::nullopt;
    return JsonValue(*found, file_, key_.empty() ? key : key_ + '.' + key);
  }

  [[nodiscard]] JsonValue at(const std::string& key) const {
    const auto found = find(key);
    if (!found) fail("lacks the key " + in_quotes(key));
    return *found;
  }

  /// In the order of their bytes.
  [[nodiscard]] std::vector<std::string> keys() const {
    if (!value_.is_object()) fail("must be an object");
    std::vector<std::string> names;
    for (auto item = value_.begin(); item != value_.end(); ++item) names.push_back(item.key());
    return names;
  }

  [[nodiscard]] std::vector<JsonValue> elements(std::size_t least, std::size_t most) const {
    if (!is_list() || size() < least || size() > most) {
      fail("must be a list of " + std::to_string(least) + (most > least ? " to " + std::to_string(most) : "") +
           " entries" + (is_list() ? ", but has " + std::to_string(size()) : ""));
    }
    std::vector<JsonValue> list;
    for (const auto& element : value_)
      list.emplace_back(element, file_, key_ + '[' + std::to_string(list.size()) + ']');
    return list;
  }

  [[nodiscard]] std::string text() const {
    if (!value_.is_string()) fail("must be text in quotes");
    return value_.get<std::string>();
  }

  /// The text without padding and in lower case.
  [[nodiscard]] std::string word() const { return in_lower_case(without_padding(text())); }

  [[nodiscard]] bool flag() const {
    if (!value_.is_boolean()) fail("must be true or false");
    return value_.get<bool>();
  }

  [[nodiscard]] double number(double least = kAnySign) const {
    if (!value_.is_number()) fail("must be a number without quotes");
    const auto value = value_.get<double>();
    if (std::abs(value) > kLargestJsonNumber) fail("must be within ±1e15");
    if (value < least) fail(least == 0 ? "must not be negative" : "must be positive");
    return value;
  }

  [[nodiscard]] int integer(int least, int most) const {
    const double value = number();
    if (value != std::round(value) || value < least || value > most)
      fail("must be a whole number from " + std::to_string(least) + " to " + std::to_string(most));
    return static_cast<int>(value);
  }

  [[nodiscard]] std::vector<double> numbers(std::size_t count, double least = kAnySign) const {
    std::vector<double> values;
    for (const JsonValue& element : elements(count, count)) values.push_back(element.number(least));
    return values;
  }

  [[nodiscard]] bool is_list() const { return value_.is_array(); }
  [[nodiscard]] bool is_null() const { return value_.is_null(); }
  [[nodiscard]] std::size_t size() const { return value_.size(); }

  /// Its file and key, as a message begins.
  [[nodiscard]] std::string place() const { return key_.empty() ? file_ : file_ + ": " + key_; }
  [[noreturn]] void fail(const std::string& cause) const { refuse(place(), cause); }

 private:
  const nlohmann::json& value_;
  const std::string& file_;
  std::string key_;
};

}  // namespace zonoloc::detail
