#include "swarm/keys.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <zmq.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <sstream>

#include "run_folder/cell_reader.hpp"
#include "run_folder/input_error.hpp"

namespace {

constexpr std::size_t kKeyLength = 40;

bool is_key(const std::string& text) {
  std::array<std::uint8_t, 32> bytes{};
  return text.size() == kKeyLength && zmq_z85_decode(bytes.data(), text.c_str()) != nullptr;
}

}  // namespace

std::string new_secret_key() {
  std::array<char, kKeyLength + 1> unused{};
  std::array<char, kKeyLength + 1> secret{};
  if (zmq_curve_keypair(unused.data(), secret.data()) != 0)
    throw std::runtime_error("this ZeroMQ was built without CURVE");
  return secret.data();
}

std::string public_key(const std::string& secret) {
  std::array<char, kKeyLength + 1> key{};
  if (zmq_curve_public(key.data(), secret.c_str()) != 0)
    throw std::runtime_error("this ZeroMQ was built without CURVE");
  return key.data();
}

std::string make_key_file(const std::string& path) {
  const std::string secret = new_secret_key();
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0600);
  if (file < 0 || write(file, (secret + '\n').data(), kKeyLength + 1) != kKeyLength + 1 || close(file) != 0) {
    throw std::runtime_error(path + ": cannot be created: " + std::strerror(errno));
  }
  return public_key(secret);
}

Keys read_keys(const std::string& secret_path, const std::string& list_path, const Declaration& team) {
  const std::string secret = read_text(secret_path, limits::kTeamBytes).text;
  Keys keys{std::string(trimmed(secret.substr(0, secret.find('\n')))), {}};
  if (!is_key(keys.secret)) throw InputError(secret_path, 1, "is not a key made by --make-key");

  std::istringstream list(read_text(list_path, limits::kTeamBytes).text);
  std::string text;
  for (std::size_t line = 1; std::getline(list, text); ++line) {
    const std::string_view entry = trimmed(text);
    if (entry.empty()) continue;
    const std::string key(entry.substr(0, entry.find_first_of(" \t")));
    if (!is_key(key))
      throw InputError(list_path, line, "must have a public key of 40 characters, a space and an agent's name");
    const std::string_view name = trimmed(entry.substr(kKeyLength));
    const std::size_t member = team.find(name);
    if (member == Declaration::kUnknown)
      throw InputError(list_path, line, "names the unknown agent " + in_quotes(name));
    for (const auto& [other, other_key] : keys.allowed) {
      if (other == member || other_key == key) throw InputError(list_path, line, "repeats an agent or a key");
    }
    keys.allowed[member] = key;
  }
  return keys;
}
