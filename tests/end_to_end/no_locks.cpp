// Preloaded, this makes every file in a folder named "no-locks" refuse POSIX locks, as Lustre does
// when it is mounted without flock.
#include <dlfcn.h>
#include <fcntl.h>

#include <cerrno>
#include <cstdarg>
#include <filesystem>
#include <string>

namespace {

bool is_refused(int descriptor, int command) {
  if (command != F_GETLK && command != F_SETLK && command != F_SETLKW) return false;
  std::error_code unknown;
  const std::string path =
      std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), unknown);
  return path.find("/no-locks/") != std::string::npos;
}

}  // namespace

extern "C" int fcntl(int descriptor, int command, ...) {
  if (is_refused(descriptor, command)) {
    errno = ENOSYS;
    return -1;
  }
  std::va_list rest;
  va_start(rest, command);
  void* argument = va_arg(rest, void*);
  va_end(rest);
  const auto real = reinterpret_cast<int (*)(int, int, ...)>(dlsym(RTLD_NEXT, "fcntl"));
  return real(descriptor, command, argument);
}

extern "C" int fcntl64(int descriptor, int command, ...) __attribute__((alias("fcntl")));
