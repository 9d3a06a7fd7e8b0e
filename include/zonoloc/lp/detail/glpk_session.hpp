#pragma once

#ifndef ZONOLOC_NO_GLPK
#include <glpk.h>

#include <csetjmp>
#include <mutex>

namespace zonoloc::detail {

/// A GLPK environment of our own on the calling thread, silent and unable to abort the process.
///
/// GLPK keeps all its memory and hooks in one environment per thread, and the only way back from an internal error
/// is to free that environment. So a session never shares one: if the thread has an environment already, because
/// the user's own code runs GLPK, the session stays closed. It lives within one query and so never changes thread.
class GlpkSession {
 public:
  GlpkSession() {
    // Without thread-local storage, GLPK has one environment for the whole process.
    static std::recursive_mutex shared_environment;
    if (!is_per_thread()) lock_ = std::unique_lock<std::recursive_mutex>(shared_environment);
    open_ = glp_init_env() == 0;
    if (!open_) return;
    glp_term_out(GLP_OFF);
    glp_term_hook([](void*, const char*) { return 1; }, nullptr);  // Errors print even when output is off.
    glp_error_hook([](void* target) { std::longjmp(static_cast<GlpkSession*>(target)->escape_, 1); }, this);
  }

  GlpkSession(const GlpkSession&) = delete;
  GlpkSession& operator=(const GlpkSession&) = delete;
  ~GlpkSession() { close(); }

  static bool is_per_thread() { return glp_config("TLS") != nullptr; }
  [[nodiscard]] bool is_open() const { return open_; }

  /// Runs GLPK calls. On an error it frees every GLPK object, closes the session and returns false. The jump skips
  /// destructors, so `calls` must hold no local object that has one.
  template <class Calls>
  bool run(const Calls& calls) {
    if (!open_) return false;
    if (setjmp(escape_) != 0) {
      close();
      return false;
    }
    calls();
    return true;
  }

 private:
  void close() {
    if (open_) glp_free_env();
    open_ = false;
  }

  std::unique_lock<std::recursive_mutex> lock_;
  std::jmp_buf escape_{};
  bool open_ = false;
};

}  // namespace zonoloc::detail
#endif
