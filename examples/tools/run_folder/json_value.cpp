#include "run_folder/json_value.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "run_folder/input_error.hpp"

namespace {

/// A first pass that builds nothing.
class JsonGuard : public nlohmann::json::json_sax_t {
 public:
  explicit JsonGuard(const TextFile& file) : file_(file) {}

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
    if (keys_.size() == limits::kJsonDepth)
      throw InputError(file_.name, "is nested deeper than the limit of 32 levels");
    keys_.emplace_back();
    return true;
  }

  bool end_object() override {
    keys_.pop_back();
    return true;
  }

  bool key(string_t& name) override {
    if (!keys_.back().insert(name).second)
      throw InputError(file_.name, "has the key " + in_quotes(name) + " twice in one object");
    return true;
  }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const char* const text = file_.text.data();
    const auto line = 1 + std::count(text, text + std::min(position > 0 ? position - 1 : 0, file_.text.size()), '\n');
    std::string cause = error.what();
    cause = cause.substr(0, cause.find("; last read"));
    const std::size_t start = cause.find(" - ");
    throw InputError(
        file_.name, static_cast<std::size_t>(line),
        "is not valid JSON: " + (start == std::string::npos ? "a number is too large" : cause.substr(start + 3)));
  }

 private:
  const TextFile& file_;
  std::vector<std::set<std::string>> keys_;
};

}  // namespace

nlohmann::json parse_json(const TextFile& file, std::vector<std::string>& notes) {
  JsonGuard guard(file);
  nlohmann::json::sax_parse(file.text, &guard, nlohmann::json::input_format_t::json, true, true);
  if (!nlohmann::json::accept(file.text)) notes.push_back(file.name + ": passed over its comments");
  return nlohmann::json::parse(file.text, nullptr, true, true);
}

void JsonValue::allow_keys(const std::vector<std::string>& keys) const {
  if (!value_.is_object()) fail("must be an object");
  for (const auto& item : value_.items()) {
    if (std::find(keys.begin(), keys.end(), item.key()) != keys.end()) continue;
    std::string known;
    for (const std::string& key : keys) known += (known.empty() ? "" : ", ") + key;
    fail("has the unknown key " + in_quotes(item.key()) + "; the keys here are " + known);
  }
}

std::optional<JsonValue> JsonValue::find(const std::string& key) const {
  if (!value_.is_object()) fail("must be an object");
  const auto found = value_.find(key);
  if (found == value_.end() || found->is_null()) return std::nullopt;
  return JsonValue(*found, file_, child_key(key));
}

JsonValue JsonValue::at(const std::string& key) const {
  const auto found = find(key);
  if (!found) fail("lacks the key " + in_quotes(key));
  return *found;
}

std::vector<std::string> JsonValue::keys() const {
  if (!value_.is_object()) fail("must be an object");
  std::vector<std::string> names;
  for (const auto& item : value_.items()) names.push_back(item.key());
  return names;
}

std::vector<JsonValue> JsonValue::elements(std::size_t least, std::size_t most) const {
  if (!value_.is_array() || size() < least || size() > most) {
    fail("must be a list of " + std::to_string(least) + (most > least ? " to " + std::to_string(most) : "") +
         " entries" + (value_.is_array() ? ", but has " + std::to_string(size()) : ""));
  }
  std::vector<JsonValue> list;
  for (const auto& element : value_) list.emplace_back(element, file_, key_ + '[' + std::to_string(list.size()) + ']');
  return list;
}

std::string JsonValue::text() const {
  if (!value_.is_string()) fail("must be text in quotes");
  return value_.get<std::string>();
}

bool JsonValue::flag() const {
  if (!value_.is_boolean()) fail("must be true or false");
  return value_.get<bool>();
}

double JsonValue::number(double least) const {
  if (!value_.is_number()) fail("must be a number without quotes");
  const auto value = value_.get<double>();
  if (std::abs(value) > limits::kNumber) fail("must be within ±1e15");
  if (value < least) fail(least == 0 ? "must not be negative" : "must be positive");
  return value;
}

int JsonValue::integer(int least, int most) const {
  const double value = number(-limits::kNumber);
  if (value != std::round(value) || value < least || value > most) {
    fail("must be a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return static_cast<int>(value);
}

std::vector<double> JsonValue::numbers(std::size_t count, double least) const {
  std::vector<double> values;
  for (const JsonValue& element : elements(count, count)) values.push_back(element.number(least));
  return values;
}

void JsonValue::fail(const std::string& cause) const {
  throw InputError(file_, key_.empty() ? cause : key_ + ": " + cause);
}
