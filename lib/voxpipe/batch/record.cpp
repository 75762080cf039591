#include "voxpipe/batch/record.hpp"

#include "voxpipe/core/binary.hpp"

namespace voxpipe::batch {
namespace {

/// Each type's fields are listed once, for a Writer or a Reader.
template <class Archive, class T>
void visitFields(Archive& archive, T& value) {
  using Plain = std::remove_const_t<T>;
  if constexpr (std::is_same_v<Plain, Search>) {
    archive(value.reference, value.from, value.answer, value.isFound, value.mark);
  } else if constexpr (std::is_same_v<Plain, OutputFile>) {
    archive(value.name, value.mark);
  } else if constexpr (std::is_same_v<Plain, Result>) {
    archive(value.searches, value.files, value.warnings, value.voxels, value.triangles,
            value.digest);
  } else {
    archive(value.source, value.product, value.recipe, value.sourceMark, value.result,
            value.olderFiles);
  }
}

struct Writer {
  std::string bytes;

  template <class... T>
  void operator()(const T&... values) {
    (write(values), ...);
  }

  template <class T>
  void write(const T& value) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      appendBinary(bytes, value);
    } else if constexpr (requires { value.size(); }) {
      appendBinary(bytes, static_cast<std::uint32_t>(value.size()));
      for (const auto& element : value) write(element);
    } else {
      visitFields(*this, value);
    }
  }
};

struct Reader {
  BinaryReader bytes;

  template <class... T>
  void operator()(T&... values) {
    (read(values), ...);
  }

  template <class T>
  void read(T& value) {
    if constexpr (std::is_same_v<T, bool>) {
      value = bytes.read<char>() != 0;
    } else if constexpr (std::is_trivially_copyable_v<T>) {
      value = bytes.read<T>();
    } else if constexpr (std::is_same_v<T, std::string>) {
      value = bytes.take(bytes.read<std::uint32_t>());
    } else if constexpr (requires { value.size(); }) {
      for (auto count = bytes.read<std::uint32_t>(); count > 0; --count) read(value.emplace_back());
    } else {
      visitFields(*this, value);
    }
    if constexpr (std::is_same_v<T, OutputFile>) {
      if (!staysBelow(value.name)) bytes.fail("an output lies outside its folder");
    }
  }
};

template <class T>
std::string encodeAny(const T& value) {
  Writer writer;
  writer(value);
  return std::move(writer.bytes);
}

template <class T>
T decodeAny(std::string_view bytes) {
  T value;
  Reader{{bytes, "a record"}}(value);
  return value;
}

}  // namespace

std::vector<std::string> Result::outputs() const {
  std::vector<std::string> names;
  for (const OutputFile& file : files) {
    const std::string name = file.name.substr(0, file.name.find('/'));
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  return names;
}

std::uint64_t Result::bytes() const {
  std::uint64_t total = 0;
  for (const OutputFile& file : files) total += file.mark.size;
  return total;
}

std::string folderOf(const std::string& path) { return path.substr(0, path.rfind('/') + 1); }

std::string encode(const Result& result) { return encodeAny(result); }
std::string encode(const Record& record) { return encodeAny(record); }
Result decodeResult(std::string_view bytes) { return decodeAny<Result>(bytes); }

Record decodeRecord(std::string_view bytes) {
  auto record = decodeAny<Record>(bytes);
  if (!staysBelow(record.source)) throw Error("a record's source lies outside its folder");
  return record;
}

bool staysBelow(std::string_view path) {
  const std::string enclosed = '/' + std::string(path) + '/';
  return enclosed.find("//") == std::string::npos && enclosed.find("/../") == std::string::npos &&
         enclosed.find('\0') == std::string::npos;
}

std::string framed(std::string_view bytes) {
  std::string frame;
  appendBinary(frame, std::uint64_t{bytes.size()}, hashOf(bytes));
  return frame.append(bytes);
}

std::optional<std::string> readFrame(ByteSource& source) {
  struct Head {
    std::uint64_t size;
    Hash hash;
  };
  if (source.peek(sizeof(Head)).size() < sizeof(Head)) return std::nullopt;
  const auto head = fromBytes<Head>(source.read(sizeof(Head)));
  if (head.size > source.size().value_or(0)) return std::nullopt;
  const std::string_view bytes = source.read(head.size);
  return hashOf(bytes) == head.hash ? std::optional<std::string>(bytes) : std::nullopt;
}

}  // namespace voxpipe::batch
