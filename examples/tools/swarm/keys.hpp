// Keys for ZeroMQ's CURVE, each as 40 characters of Z85.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "run_folder/run.hpp"

struct Keys {
  std::string secret;
  std::map<std::size_t, std::string> allowed;  ///< The public key of each member that may take part.
};

std::string new_secret_key();
std::string public_key(const std::string& secret);

/// Writes a new secret key to a new file that only its owner can read, and returns the public key.
std::string make_key_file(const std::string& path);

/// The list has one line per agent: its public key, a space, and its name.
Keys read_keys(const std::string& secret_path, const std::string& list_path, const Declaration& team);
