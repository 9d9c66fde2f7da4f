# shellcheck shell=bash
# Builds libraries from their authors' archives, which Debian's source packages hold. It runs inside
# a Debian tree.

sources=/var/cache/strata/sources
# A mirror may lack an archive. Another release's then does as well.
source_suites=(trixie bookworm forky)

need_source_packages() {
  local suite list=/etc/apt/sources.list.d/strata-sources.list
  if [ ! -f $list ]; then
    for suite in "${source_suites[@]}"; do
      sed -nE "s/^deb (\S+) .*/deb-src \1 $suite main/p" /etc/apt/sources.list
    done >$list
    apt-get update -qq || true
  fi
  need_packages g++ meson cmake make ninja-build pkgconf gettext bzip2 xz-utils python3-markdown
}

# source_of PACKAGE: prints the folder with its sources.
source_of() {
  local folder=$sources/$1 log suite
  if [ ! -d "$folder" ]; then
    rm -rf "$folder.new" && mkdir -p "$folder.new/files"
    for suite in "${source_suites[@]}" ''; do
      [ -n "$suite" ] || die "$log"
      log=$(cd "$folder.new" && apt-get source -qq --only-source --tar-only "$1/$suite" 2>&1) && break
      rm -f "$folder.new"/*.*
    done
    find "$folder.new" -name '*.orig.tar.*' ! -name '*.asc' \
      -exec tar -C "$folder.new/files" --no-same-owner --strip-components=1 -xf {} \;
    mv "$folder.new/files" "$folder" && rm -r "$folder.new"
  fi
  echo "$folder"
}

# use_prefix FOLDER static|shared COMPILER_FLAGS: where and how the functions below build.
use_prefix() {
  prefix=$1 linkage=$2 flags=$3 cmake_options=()
  mkdir -p "$prefix/built" "$prefix/include" "$prefix/lib/pkgconfig"
}

# build PACKAGE[/SUBFOLDER] METHOD [OPTION]...: unless it was built in just that way. The method is a
# function, which is called in an empty folder, with the sources' folder and the options.
build() {
  local package=${1%%/*} from work recipe
  recipe="$linkage $flags $* $(declare -f "$2")"
  [ "$(cat "$prefix/built/$package" 2>/dev/null)" = "$recipe" ] && return
  say "Building $package"
  from=$(source_of "$package")${1#"$package"}
  work=$prefix/work/$package
  rm -rf "$work"
  mkdir -p "$work"
  # In a condition, the shell would go on after a command that fails.
  (cd "$work" && "$2" "$from" "${@:3}") >"$work.log" 2>&1 &
  wait $! || die "$(tail -n 40 "$work.log")"
  rm -rf "$work" "$work.log"
  printf '%s\n' "$recipe" >"$prefix/built/$package"
}

with_cmake() {
  local shared=OFF
  [ "$linkage" = shared ] && shared=ON
  PKG_CONFIG_LIBDIR=$prefix/lib/pkgconfig cmake -G Ninja "$1" "${cmake_options[@]}" \
    -DCMAKE_C_FLAGS="$flags" -DCMAKE_CXX_FLAGS="$flags" -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_LIBDIR:PATH=lib \
    -DCMAKE_PREFIX_PATH="$prefix" -DBUILD_SHARED_LIBS=$shared -DBUILD_TESTING=OFF "${@:2}"
  ninja install
}

# describe NAME VERSION LIBRARIES [COMPILER_FLAGS]: for pkg-config.
describe() {
  printf 'Name: %s\nDescription: %s\nVersion: %s\nLibs: -L%s/lib %s\nCflags: %s\n' \
    "$1" "$1" "$2" "$prefix" "$3" "${4:-}" >"$prefix/lib/pkgconfig/$1.pc"
}

build_highway() {
  build highway with_cmake -DHWY_ENABLE_{CONTRIB,EXAMPLES,TESTS}=OFF
}

# These two differ in name from one distribution to the next.
build_jpeg_and_tiff() {
  build libjpeg-turbo with_cmake -DWITH_{SIMD,TURBOJPEG}=OFF \
    -DENABLE_{SHARED,STATIC}=OFF "-DENABLE_${linkage^^}=ON"
  build tiff with_cmake -Dtiff-{tools,tests,contrib,docs}=OFF \
    -D{cxx,jbig,lerc,libdeflate,lzma,webp,zstd}=OFF
}
