#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "run_folder/text_file.hpp"

/// Parses JSON with comments, and refuses deep nesting and repeated keys.
nlohmann::json parse_json(const TextFile& file, std::vector<std::string>& notes);

/// A value in a JSON file that knows its own key, such as agents[2].motion.step, for the InputErrors that it throws.
class JsonValue {
 public:
  JsonValue(const nlohmann::json& value, const std::string& file, std::string key = {})
      : value_(value), file_(file), key_(std::move(key)) {}

  /// Requires an object that has no other keys.
  void allow_keys(const std::vector<std::string>& keys) const;
  [[nodiscard]] std::optional<JsonValue> find(const std::string& key) const;
  [[nodiscard]] JsonValue at(const std::string& key) const;

  [[nodiscard]] std::vector<std::string> keys() const;
  [[nodiscard]] std::vector<JsonValue> elements(std::size_t least, std::size_t most) const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] double number(double least) const;
  [[nodiscard]] int integer(int least, int most) const;
  [[nodiscard]] std::vector<double> numbers(std::size_t count, double least) const;
  [[nodiscard]] bool is_list() const { return value_.is_array(); }
  [[nodiscard]] std::size_t size() const { return value_.size(); }

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  [[nodiscard]] std::string child_key(const std::string& key) const { return key_.empty() ? key : key_ + '.' + key; }

  const nlohmann::json& value_;
  const std::string& file_;
  std::string key_;
};
