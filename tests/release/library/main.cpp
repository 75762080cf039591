// A user of each release, which must go on compiling as it is: release_library INPUTS_DIR.
// It prints one named answer to a line, and writes files into the current folder.

#include "answers.hpp"

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  std::cout.precision(9);
  release::answerCore(argv[1]);
  release::answerTrees();
  release::answerMeshes(argv[1]);
  release::answerOperations(argv[1]);
  release::answerTreeAdditions(argv[1]);
  release::answerMeshAdditions(argv[1]);
}
