#include "voxpipe/core/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "voxpipe/core/error.hpp"
#include "voxpipe/core/format.hpp"

namespace voxpipe {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kByteOrderMark = 0xfeff;
constexpr char32_t kReplacement = 0xfffd;

bool isBlank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool isSurrogate(char32_t code) { return code >= 0xd800 && code < 0xe000; }

void appendUtf8(std::string& text, char32_t code) {
  constexpr std::array<char32_t, 4> kLeads{0, 0xc0, 0xe0, 0xf0};
  const int tail = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(kLeads[tail] | code >> 6 * tail);
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

/// The length of the valid UTF-8 sequence that starts `text`, or 0.
std::size_t sequenceLength(std::string_view text) {
  constexpr std::array<char32_t, 5> kSmallest{0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (lead < 0xc0 || lead > 0xf4 || text.size() < length) return 0;
  char32_t code = lead & 0xffU >> (length + 1);
  for (std::size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xc0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3f);
  }
  return code >= kSmallest[length] && code <= 0x10ffff && !isSurrogate(code) ? length : 0;
}

struct WideEncoding {
  std::size_t width;
  bool bigEndian;

  char32_t unitAt(std::string_view bytes, std::size_t index) const {
    char32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i) {
      const std::size_t byte = index * width + (bigEndian ? i : width - 1 - i);
      unit = unit << 8 | static_cast<unsigned char>(bytes[byte]);
    }
    return unit;
  }

  /// With a mark, or with two ASCII characters first.
  bool starts(std::string_view bytes) const {
    const auto isAscii = [&](std::size_t i) { return unitAt(bytes, i) - U'\t' < 0x7f - U'\t'; };
    if (bytes.size() >= width && unitAt(bytes, 0) == kByteOrderMark) return true;
    return bytes.size() >= 2 * width && isAscii(0) && isAscii(1);
  }

  std::string decode(std::string_view bytes) const {
    std::string text;
    const std::size_t count = bytes.size() / width;
    text.reserve(count);
    for (std::size_t i = 0; i < count; ++i) {
      char32_t code = unitAt(bytes, i);
      if (code >> 10 == 0x36 && i + 1 < count && unitAt(bytes, i + 1) >> 10 == 0x37) {
        code = 0x10000 + ((code & 0x3ff) << 10 | (unitAt(bytes, ++i) & 0x3ff));
      }
      appendUtf8(text, isSurrogate(code) || code > 0x10ffff ? kReplacement : code);
    }
    return text;
  }
};

std::optional<WideEncoding> wideEncodingOf(std::string_view start) {
  // UTF-32 first: its little-endian mark begins with that of UTF-16.
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    if (encoding.starts(start)) return encoding;
  }
  return std::nullopt;
}

template <class Number>
std::optional<Number> parseWhole(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number number{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end) return std::nullopt;
  return number;
}

}  // namespace

bool isWideText(std::string_view start) { return wideEncodingOf(start).has_value(); }

std::string decodeText(std::string bytes) {
  if (const std::optional<WideEncoding> encoding = wideEncodingOf(bytes)) {
    bytes = encoding->decode(bytes);
  }
  std::string_view rest = bytes;
  while (rest.starts_with("\xef\xbb\xbf"sv)) rest.remove_prefix(3);
  bytes.erase(0, bytes.size() - rest.size());
  if (bytes.ends_with('\x1a')) bytes.pop_back();
  return bytes;
}

bool hasBinaryData(std::string_view text) {
  const std::size_t last = text.find_last_not_of("\0\r\n"sv);
  return last == std::string::npos ? text.starts_with('\0') : text.find('\0') < last;
}

std::string toValidUtf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::size_t length = sequenceLength(text);
    if (length == 0) appendUtf8(valid, static_cast<unsigned char>(text[0]));
    valid += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return valid;
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto lead = static_cast<unsigned char>(text[0]);
    std::size_t length = sequenceLength(text);
    const bool isC1 = length == 2 && lead == 0xc2 && static_cast<unsigned char>(text[1]) < 0xa0;
    if (length == 0 || lead < 0x20 || lead == 0x7f || isC1) {
      shown += fmt::format("\\x{:02x}", lead);
      length = 1;
    } else {
      shown += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return shown;
}

std::string jsonString(std::string_view text) {
  std::string quoted = "\"";
  const std::string valid = toValidUtf8(text);
  for (std::size_t i = 0; i < valid.size(); ++i) {
    // The C1 controls too, since JSON is often shown on a terminal.
    const bool isC1 = valid[i] == '\xc2' && static_cast<unsigned char>(valid[i + 1]) < 0xa0;
    const auto c = static_cast<unsigned char>(valid[isC1 ? ++i : i]);
    const bool isPlain = !isC1 && c >= ' ' && c != 0x7f && c != '"' && c != '\\';
    quoted += isPlain ? std::string(1, valid[i]) : fmt::format("\\u{:04x}", c);
  }
  return quoted + '"';
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    text.append(&part == parts.data() ? "" : separator).append(part);
  }
  return text;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  return fmt::format("'{}{}'", printable(text.substr(0, kLongest)),
                     text.size() > kLongest ? "..." : "");
}

std::string toLower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view trim(std::string_view text) {
  while (!text.empty() && isBlank(text.front())) text.remove_prefix(1);
  while (!text.empty() && isBlank(text.back())) text.remove_suffix(1);
  return text;
}

std::string_view takeLine(std::string_view& text) {
  std::size_t end = 0;
  while (end < text.size() && text[end] != '\n' && text[end] != '\r') ++end;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end);
  if (text.starts_with('\r')) text.remove_prefix(1);
  if (text.starts_with('\n')) text.remove_prefix(1);
  return line;
}

std::string_view takeWord(std::string_view& text) {
  std::size_t begin = 0;
  while (begin < text.size() && isBlank(text[begin])) ++begin;
  std::size_t end = begin;
  while (end < text.size() && !isBlank(text[end])) ++end;
  const std::string_view word = text.substr(begin, end - begin);
  text.remove_prefix(end);
  return word;
}

std::optional<double> parseNumber(std::string_view text) {
  const std::optional<double> number = parseWhole<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<double> parseLocalNumber(std::string_view text) {
  if (const std::optional<double> plain = parseNumber(text)) return plain;
  std::string repaired(text);
  if (repaired.starts_with("\u2212")) repaired.replace(0, 3, "-");
  std::ranges::replace(repaired, ',', '.');
  return parseNumber(repaired);
}

std::optional<std::int64_t> parseInteger(std::string_view text) {
  return parseWhole<std::int64_t>(text);
}

bool startsWithSpreadsheetError(std::string_view text) {
  // Of Excel and LibreOffice in English, German, French, Spanish, Italian and Dutch.
  constexpr std::array kErrors{"#N/A",     "#DIV/0!", "#VALUE!",  "#REF!",    "#NUM!",
                               "#NAME?",   "#NULL!",  "#SPILL!",  "#CALC!",   "#ERROR!",
                               "#WERT!",   "#BEZUG!", "#ZAHL!",   "#VALEUR!", "#NOMBRE!",
                               "#NOM?",    "#VALOR!", "#VALORE!", "#RIF!",    "#NOME?",
                               "#WAARDE!", "#VERW!",  "#GETAL!",  "#NAAM?",   "#DEEL/0!"};
  return text.starts_with('#') &&
         std::ranges::any_of(kErrors, [&](const char* error) { return text.starts_with(error); });
}

void failAtLine(std::string_view name, std::uint64_t line, std::string_view cause, ErrorKind kind) {
  throw Error(kind, fmt::format("{}:{}: {}", name, line, cause));
}

}  // namespace voxpipe
