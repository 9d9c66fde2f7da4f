# shellcheck shell=sh
# Which GIMP uses a settings folder. Every kind shares ~/.config/GIMP/VERSION, and leaves no mark there.
# A VERSION is such as 3.2.

# The Snap may not run a program in that folder, and would say so for each plug-in at every start.
# Its 3.0 has a folder of its own, but updates itself and takes the plug-ins along.
snap_version() (
  IFS=:
  for programs in $PATH /snap/bin /var/lib/snapd/snap/bin; do
    description=${programs%/*}/gimp/current/meta/snap.yaml
    if [ -f "$description" ]; then
      sed -nE "s/^version: *['\"]?([0-9]+\.[0-9]+).*/\1/p" "$description"
      return
    fi
  done
)

# snap_uses VERSION
snap_uses() { [ "$1" != 3.0 ] && [ "${1%%.*}" != 2 ] && [ "$(snap_version)" = "$1" ]; }

# shellcheck disable=SC2034
snap_advice="GIMP's Snap cannot run Strata. Remove it (snap remove gimp), and get GIMP from Flathub or your distribution."

# has_native VERSION: the distribution's, or one built from the sources.
has_native() {
  command -v "gimp-$1" >/dev/null || command -v "gimp-console-$1" >/dev/null ||
    LC_ALL=C gimp-console --version 2>/dev/null | grep -qF " version $1."
}

# has_flatpak VERSION
has_flatpak() (
  for installation in "${FLATPAK_USER_DIR:-${XDG_DATA_HOME:-$HOME/.local/share}/flatpak}" \
    "${FLATPAK_SYSTEM_DIR:-/var/lib/flatpak}"; do
    for program in "$installation"/app/org.gimp.GIMP/*/*/active/files/bin/"gimp-$1"; do
      if [ -e "$program" ]; then return 0; fi
    done
  done
  return 1
)

# appimage_would_work VERSION: the AppImage of 3.0 hides its libraries from plug-ins. Later ones lend
# them, but they are built on Debian 13 and then run with this system's C library and GTK.
appimage_would_work() {
  [ "$1" != 3.0 ] && getconf GNU_LIBC_VERSION 2>/dev/null | awk -F '[ .]' '
    $2 > 2 || $3 >= 41 { new = 1 } END { exit !new }'
}
