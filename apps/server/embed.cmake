# Writes assets.cpp, which holds each of `files` under its folder's name and its own.
foreach(file IN LISTS files)
  string(REGEX MATCH "[^/]+/[^/]+$" name "${file}")
  file(READ "${file}" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "  {\"${name}\", \"${bytes}\"},\n")
endforeach()
file(WRITE assets.cpp "#include \"server/assets.hpp\"
std::span<const symcone::server::Asset> symcone::server::assets() {
  static constexpr Asset all[] = {\n${entries}};
  return all;
}\n")
