# shellcheck shell=bash
# What the archives and the Windows packages share: one folder, whose plug-ins/ holds everything.
# shellcheck source=tools/lib/common.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib/common.sh"

umask 022

# install_into BUILD ROOT [MESON OPTION]...
install_into() {
  local log credit
  say "Building Strata in $1"
  configure "$1" "${@:3}"
  rm -rf "$2"
  log=$(meson install -C "$1" --strip --destdir "$2" 2>&1) || die "$log"
  credit=$(find "$2" -name pretrained-networks.txt)
  [ -n "$credit" ] ||
    die "a package must carry the published networks. tools/pretrained/fetch.py says why it has none."
  cp /usr/share/common-licenses/Apache-2.0 "${credit%.txt}-licence.txt"
}

# stage BUILD FOLDER [MESON OPTION]...
# GIMP runs nothing that lies deeper than a plug-in's folder, so the command and the module can
# travel in strata-data.
stage() {
  local build=$1 folder=$2 data=plug-ins/strata-data
  install_into "$build" "$build/stage" --prefix=/strata --bindir=$data/bin --datadir=$data/share \
    --mandir=$data/share/man -Dplugin_dir=plug-ins -Dgegl_dir=$data/gegl -Dstatic_libraries=true \
    "${@:3}"
  rm -rf "$folder"
  mv "$build/stage/strata" "$folder"
  mkdir "$folder/$data/licences"
  cp "$strata_root/COPYING" "$folder/$data/licences/strata.txt"
}

# name_by_contents PLUG_INS_FOLDER
# GIMP asks a plug-in for its arguments anew only if its path or its time has changed, and in a Flatpak
# every file's time is 0. It takes a program with any ending, so that can be a checksum.
name_by_contents() {
  local folder program
  for folder in "$1"/*; do
    program=$folder/${folder##*/}
    if [ -f "$program" ]; then mv "$program" "$program.$(sha256sum <"$program" | cut -c 1-12)"; fi
  done
}

# add_licences FOLDER NAME=FILE[,FILE]...: for what is linked in.
add_licences() {
  local folder=$1/plug-ins/strata-data/licences entry files
  for entry in "${@:2}"; do
    IFS=, read -ra files <<<"${entry#*=}"
    cat "${files[@]}" >"$folder/${entry%%=*}.txt"
  done
}

# Those that the portable and the Windows packages both have.
add_common_licences() {
  local texts=/usr/share/common-licenses
  add_licences "$1" "highway=$(source_of highway)/LICENSE" \
    "libjpeg-turbo=$(source_of libjpeg-turbo)/LICENSE.md,$(source_of libjpeg-turbo)/README.ijg" \
    "libtiff=$(source_of tiff)/LICENSE.md" \
    "eigen=/usr/share/doc/libeigen3-dev/copyright,$texts/MPL-2.0" \
    "fftw=/usr/share/doc/libfftw3-dev/copyright,$texts/GPL-2" \
    dlib=/usr/share/doc/libdlib-dev/copyright \
    xxhash=/usr/share/doc/libxxhash-dev/copyright \
    "gcc-runtime=/usr/share/doc/libstdc++6/copyright"
}

# require_only PATTERN FILE...: fails if one of the programs needs a library whose name is not matched.
require_only() {
  local file others
  for file in "${@:2}"; do
    others=$(objdump -p "$file" | sed -nE 's/^\s*(NEEDED|DLL Name:)\s+//p' | grep -viE "^($1)" || true)
    [ -z "$others" ] || die "$file needs $others, which a GIMP may lack"
  done
}
