// A getaddrinfo for LD_PRELOAD that never asks the network. It knows these names, and gives only loopback addresses:
//
//   slow.test    no answer for a minute
//   late.test    unknown three times, then 127.0.0.1
//   moving.test  127.0.0.1 three times, then ::1
#include <dlfcn.h>
#include <netdb.h>
#include <unistd.h>

#include <atomic>
#include <string_view>

extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** result) {
  static const auto real = reinterpret_cast<decltype(&getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
  static std::atomic<int> late_calls = 0;
  static std::atomic<int> moving_calls = 0;
  const std::string_view host = name == nullptr ? "" : name;
  if (host == "slow.test") {
    sleep(60);
    return EAI_AGAIN;
  }
  if (host == "late.test") {
    if (++late_calls <= 3) return EAI_NONAME;
    name = "127.0.0.1";
  }
  if (host == "moving.test") name = ++moving_calls <= 3 ? "127.0.0.1" : "::1";
  addrinfo numeric = hints == nullptr ? addrinfo{} : *hints;
  numeric.ai_flags |= AI_NUMERICHOST;
  return real(name, service, &numeric, result);
}
