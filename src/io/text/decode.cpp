#include <fmt/format.h>
#include <unicode/uchar.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "io/text/text.hpp"

namespace qdos::io {
namespace {

/// With "\n" for every line end, plain spaces, and no marks of width, direction or the file's end.
void simplify(icu::UnicodeString& text) {
  const int length = text.length();
  char16_t* const units = text.getBuffer(length);
  int kept = 0;
  for (int k = 0; k < length; ++k) {
    const char16_t unit = units[k];
    if (unit == u'\r') {
      if (k + 1 == length || units[k + 1] != u'\n') units[kept++] = u'\n';
    } else if (unit == u'\f' || unit == u'\v' || u_charType(unit) == U_SPACE_SEPARATOR) {
      units[kept++] = u' ';
    } else if (unit != u'\x1A' && u_charType(unit) != U_FORMAT_CHAR) {
      units[kept++] = unit;
    }
  }
  text.releaseBuffer(kept);
}

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

std::string read_bytes(const std::filesystem::path& file, std::size_t max_mebibytes) {
  const auto failure = [] {
    return std::invalid_argument("cannot read it: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, CloseFile> stream(std::fopen(file.c_str(), "rb"));
  if (!stream) throw failure();
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stream.get())) {
    bytes.append(block.data(), count);
    if (bytes.size() > max_mebibytes << 20) {
      throw std::invalid_argument(fmt::format("larger than the limit of {} MiB", max_mebibytes));
    }
  }
  if (std::ferror(stream.get()) != 0) throw failure();
  return bytes;
}

}  // namespace

std::string decode(std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\x1F\x8B")) {
    throw std::invalid_argument(
        "not a text file, but a workbook or a compressed file; save it as CSV, or unpack it");
  }
  const auto size = static_cast<int>(bytes.size());
  UErrorCode status = U_ZERO_ERROR;
  const char* const marked = ucnv_detectUnicodeSignature(bytes.data(), size, nullptr, &status);
  icu::UnicodeString units(bytes.data(), size, marked != nullptr ? marked : "UTF-8");
  simplify(units);
  std::string text;
  units.toUTF8String(text);
  const auto control = std::ranges::find_if(
      text, [](unsigned char byte) { return byte < ' ' && byte != '\t' && byte != '\n'; });
  if (control == text.end()) return text;
  throw std::invalid_argument(
      fmt::format("not a text file in UTF-8, or with a byte-order mark: line {} holds the control "
                  "character 0x{:02x}",
                  std::count(text.begin(), control, '\n') + 1, static_cast<int>(*control)));
}

std::string read_text(const std::filesystem::path& file, std::size_t max_mebibytes) {
  return at_place(file.string(), [&] { return decode(read_bytes(file, max_mebibytes)); });
}

}  // namespace qdos::io
