#pragma once

#include <arpa/inet.h>

#include <string>

/// What stands for the host in a ZeroMQ endpoint.
enum class Host { not_tcp, ipv4, ipv6, name };

/// Reads tcp://HOST:PORT and tcp://SOURCE;HOST:PORT. An interface and the wildcard count as names.
inline Host host_of(const std::string& endpoint) {
  const std::string scheme = "tcp://";
  if (endpoint.rfind(scheme, 0) != 0) return Host::not_tcp;
  const std::size_t source_end = endpoint.rfind(';');
  std::string host = endpoint.substr(source_end == std::string::npos ? scheme.size() : source_end + 1);
  host = host.substr(0, host.rfind(':'));
  if (host.find(':') != std::string::npos) return Host::ipv6;
  in_addr address{};
  return inet_pton(AF_INET, host.c_str(), &address) == 1 ? Host::ipv4 : Host::name;
}

inline bool is_loopback(const std::string& endpoint) {
  return endpoint.rfind("tcp://127.", 0) == 0 || endpoint.rfind("tcp://[::1]:", 0) == 0;
}
