#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "zonoloc/io/detail/json_encoding.hpp"
#include "zonoloc/io/detail/json_value.hpp"

namespace zonoloc::detail {

/// A parsed file of JSON, which may have comments. It refuses deep nesting and repeated keys.
class JsonFile : private nlohmann::json::json_sax_t {
 public:
  JsonFile(std::string_view bytes, const std::string& name) : text_(to_utf8(bytes)), name_(name) {
    // The parser would take such a byte for the end.
    if (const std::size_t zero = text_.find('\0'); zero != std::string::npos)
      refuse(place_of(zero), "has a zero byte, so it is not a text file");
    nlohmann::json::json_sax_t* const first_pass = this;
    nlohmann::json::sax_parse(text_, first_pass, nlohmann::json::input_format_t::json, true, true);
    json_ = nlohmann::json::parse(text_, nullptr, true, true);
  }

  [[nodiscard]] JsonValue root() const { return {json_, name_}; }
  [[nodiscard]] bool has_comments() const { return !nlohmann::json::accept(text_); }

  /// The keys of an object at the top, in the order of the file.
  [[nodiscard]] std::vector<std::string> keys_under(const std::string& top_key) const {
    const auto found = keys_under_.find(top_key);
    return found == keys_under_.end() ? std::vector<std::string>{} : found->second;
  }

 private:
  static constexpr std::size_t kMostLevels = 32;

  /// The file and the line of a byte.
  [[nodiscard]] std::string place_of(std::size_t offset) const {
    const std::string_view before = std::string_view(text_).substr(0, offset);
    return name_ + ':' + std::to_string(1 + std::count(before.begin(), before.end(), '\n'));
  }

  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
  bool string(string_t& /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_array(std::size_t size) override { return start_object(size); }
  bool end_array() override { return end_object(); }

  bool start_object(std::size_t /*size*/) override {
    if (open_.size() == kMostLevels) refuse(name_, "is nested deeper than the limit of 32 levels");
    open_.emplace_back();
    return true;
  }

  bool end_object() override {
    open_.pop_back();
    return true;
  }

  bool key(string_t& name) override {
    if (!open_.back().insert(name).second) refuse(name_, "has the key " + in_quotes(name) + " twice in one object");
    if (open_.size() == 1) top_key_ = name;
    if (open_.size() == 2) keys_under_[top_key_].push_back(name);
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    std::string cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    const std::size_t start = cause.find(" - ");
    refuse(place_of(position > 0 ? position - 1 : 0),
           "is not valid JSON: " + (start == std::string::npos ? "a number is too large" : cause.substr(start + 3)));
  }

  std::string text_;
  const std::string& name_;
  nlohmann::json json_;
  std::vector<std::set<std::string>> open_;  ///< The keys so far at each level of the first pass.
  std::string top_key_;
  std::map<std::string, std::vector<std::string>> keys_under_;
};

}  // namespace zonoloc::detail
