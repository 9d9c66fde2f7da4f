# shellcheck shell=bash
# What the scripts in tools/ share: where things are, and how to install Debian packages.

strata_root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

strata_version() { sed -nE "s/^  version: '(.*)',$/\1/p" "$strata_root/meson.build"; }

say() { printf '%s\n' "$*" >&2; }

die() {
  say "$(basename "$0"): $*"
  exit 1
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this step needs root, and there is no sudo: $*"
  fi
}

is_installed() {
  [ "$(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null)" = installed ]
}

apt_update_once() {
  [ -n "${strata_apt_updated:-}" ] && return
  # One unreachable third-party source must not stop us; the install reports what is really missing.
  as_root apt-get update -qq >&2 || true
  strata_apt_updated=1
}

# Installs those of the named packages that are missing. Without apt, Meson names what is missing.
need_packages() {
  command -v dpkg-query >/dev/null || return 0
  local package log missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -eq 0 ] && return
  say "Installing: ${missing[*]}"
  apt_update_once
  log=$(as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" 2>&1) || die "$log"
}

# The headers of the GIMP that this distribution ships.
gimp_headers_package() {
  local package
  for package in libgimp-3.0-dev libgimp2.0-dev; do
    is_installed "$package" && echo "$package" && return
  done
  apt_update_once
  if apt-cache show libgimp-3.0-dev >/dev/null 2>&1; then
    echo libgimp-3.0-dev
  else
    echo libgimp2.0-dev
  fi
}

need_build_packages() {
  command -v dpkg-query >/dev/null || return 0
  need_packages g++ meson ninja-build ca-certificates pkg-config gettext gimp "$(gimp_headers_package)" \
    libgegl-dev libhwy-dev libfftw3-dev libeigen3-dev zlib1g-dev libxxhash-dev python3-markdown \
    libpng-dev libjpeg-dev libtiff-dev liblcms2-dev libdlib-dev
}

need_test_packages() {
  need_build_packages
  need_packages libgtest-dev python3 python3-numpy python3-pil gegl locales fonts-dejavu-core \
    xvfb xauth openbox xdotool x11-utils
}

# For the benchmarks and the trainers.
need_lab_packages() {
  need_packages libbenchmark-dev libopencv-contrib-dev libmatio-dev
}

need_lint_packages() {
  need_packages clang-tidy clang-format shellcheck flake8 mypy python3-typeshed
}

# configure DIRECTORY [MESON OPTION]...
configure() {
  local directory=$1 log
  shift
  local again=()
  [ -f "$directory/build.ninja" ] && again=(--reconfigure)
  log=$(meson setup "${again[@]}" "$@" "$directory" "$strata_root" 2>&1) || die "$log"
}

# configure_unity DIRECTORY COMPILER_FLAGS [MESON OPTION]...
# Makes each target one translation unit, since a checker spends most of its time on the headers.
# Highway can then compile for only one CPU target.
configure_unity() {
  configure "$1" -Dunity=on -Dunity_size=500 -Dcpp_args="-DHWY_COMPILE_ONLY_STATIC $2" "${@:3}"
}

# configure_quick DIRECTORY [MESON OPTION]...
# For this processor alone, since the other targets are a third of the build. Eigen's vector code
# and GCC's collecting of its own garbage are a tenth each, and Strata's matrices are tiny.
configure_quick() {
  configure_unity "$1" \
    '-march=native -ffp-contract=off -DEIGEN_DONT_VECTORIZE --param=ggc-min-heapsize=1000000' \
    -Dquick=true -Dunity_size=32 -Db_pch=true "${@:2}"
}

# The installed GIMP's version, such as 2.10 or 3.2. Nothing if there is none.
gimp_version() {
  LC_ALL=C gimp-console --version 2>/dev/null | sed -nE 's/.* version ([0-9]+\.[0-9]+).*/\1/p' || true
}

# user_folder VERSION: where that GIMP keeps this user's files.
user_folder() {
  local variable=GIMP${1%%.*}_DIRECTORY
  case ${!variable:-} in
    '') echo "${XDG_CONFIG_HOME:-$HOME/.config}/GIMP/$1" ;;
    /*) echo "${!variable}" ;;
    *) echo "$HOME/${!variable}" ;;
  esac
}

# set_up_user_folder VERSION: GIMP fills the folder, and takes over an older version's settings, only
# if it is not there yet. So GIMP must be the one that makes it.
set_up_user_folder() {
  [ -d "$(user_folder "$1")" ] && return
  local quit=(--quit)
  [ "${1%%.*}" = 2 ] && quit=(--batch '(gimp-quit 0)')
  say "Starting GIMP once, so that it sets up $(user_folder "$1")"
  timeout 300 gimp-console --no-interface --no-data --no-fonts "${quit[@]}" </dev/null >/dev/null 2>&1 || true
  [ -d "$(user_folder "$1")" ] || die "GIMP did not set up its folder. Start GIMP once, and try again."
}
