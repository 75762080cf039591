// The least that any converter must do: start, read the input, and write the output's bytes.
// Usage: floor OUTPUT BYTE_COUNT [INPUT...]

#include <array>
#include <cstdio>
#include <cstdlib>

int main(int argc, char** argv) {
  static std::array<char, 1 << 16> buffer;
  for (int i = 3; i < argc; ++i) {
    std::FILE* input = std::fopen(argv[i], "rb");
    if (input == nullptr) return 1;
    while (std::fread(buffer.data(), 1, buffer.size(), input) == buffer.size()) {
    }
    std::fclose(input);
  }
  std::FILE* output = argc < 3 ? nullptr : std::fopen(argv[1], "wb");
  if (output == nullptr) return 1;
  for (std::size_t left = std::strtoul(argv[2], nullptr, 10), written = 1; left > 0 && written > 0;
       left -= written) {
    written = std::fwrite(buffer.data(), 1, left < buffer.size() ? left : buffer.size(), output);
  }
  return std::fclose(output);
}
