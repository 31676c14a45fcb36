#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cerrno>
#include <cstdio>
#include <iterator>
#include <memory>
#include <system_error>

#include "io/text/text.hpp"

namespace qdos::io {
namespace {

namespace utf = boost::locale::utf;
using namespace std::string_view_literals;

struct Encoding {
  std::size_t width = 1;  ///< Bytes in a code unit.
  bool big_endian = false;
};

Encoding detect(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, true};
  if (bytes.starts_with("\xFF\xFE"sv)) return {2, false};
  if (bytes.starts_with("\xFE\xFF"sv)) return {2, true};
  // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t k = 0; k < bytes.size(); ++k) zeros[k % 2] += bytes[k] == '\0' ? 1 : 0;
  if (std::max(zeros[0], zeros[1]) > bytes.size() / 4) return {2, zeros[0] > zeros[1]};
  return {};
}

bool is_space(utf::code_point point) {
  return point == 0xA0 || (point >= 0x2000 && point <= 0x200A) || point == 0x202F ||
         point == 0x3000 || point == '\f' || point == '\v';
}

/// Byte-order marks, marks of width and direction, and the end-of-file character of DOS.
bool is_invisible(utf::code_point point) {
  return point == 0xFEFF || (point >= 0x200B && point <= 0x200F) || point == 0x2060 ||
         point == 0x1A;
}

template <class Unit>
std::string to_clean_utf8(std::basic_string_view<Unit> units) {
  std::string text;
  text.reserve(units.size());
  bool after_return = false;
  for (auto next = units.begin(); next != units.end();) {
    const auto start = next;
    const utf::code_point point = utf::utf_traits<Unit>::decode(next, units.end());
    if (point == utf::illegal || point == utf::incomplete) {
      next = start + 1;
      text += unknown_character;
    } else if (point == '\r' || point == '\n') {
      if (point == '\r' || !after_return) text += '\n';
    } else if (is_space(point)) {
      text += ' ';
    } else if (!is_invisible(point)) {
      if (point < ' ' && point != '\t') {
        throw std::invalid_argument(
            fmt::format("not a text file: line {} holds the control character 0x{:02x}",
                        std::ranges::count(text, '\n') + 1, point));
      }
      utf::utf_traits<char>::encode(point, std::back_inserter(text));
    }
    after_return = point == '\r';
  }
  return text;
}

template <class Unit>
std::string decode_wide(std::string_view bytes, bool big_endian) {
  if (bytes.size() % sizeof(Unit) != 0) {
    throw std::invalid_argument("not a text file, or cut off in the middle of a character");
  }
  std::basic_string<Unit> units(bytes.size() / sizeof(Unit), Unit{});
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    const std::size_t byte = big_endian ? sizeof(Unit) - 1 - k % sizeof(Unit) : k % sizeof(Unit);
    units[k / sizeof(Unit)] |= char32_t{static_cast<unsigned char>(bytes[k])} << (8 * byte);
  }
  return to_clean_utf8<Unit>(units);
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
  const Encoding encoding = detect(bytes);
  if (encoding.width == 4) return decode_wide<char32_t>(bytes, encoding.big_endian);
  if (encoding.width == 2) return decode_wide<char16_t>(bytes, encoding.big_endian);
  return to_clean_utf8<char>(bytes);
}

std::string read_text(const std::filesystem::path& file, std::size_t max_mebibytes) {
  return at_place(file.string(), [&] { return decode(read_bytes(file, max_mebibytes)); });
}

}  // namespace qdos::io
