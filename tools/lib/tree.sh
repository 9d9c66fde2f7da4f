# shellcheck shell=bash
# Debian trees that hold another version of GIMP. They are cached outside the checkout, and
# entered with a plain chroot, so nothing stays mounted. Without /proc, scripts there cannot use
# process substitution.

# shellcheck disable=SC2034 # The scripts that source this file use it.
tree_cache=${STRATA_TREE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/strata}

need_tree_packages() {
  need_packages debootstrap debian-archive-keyring rsync
}

suite_of_gimp() {
  case $1 in
    2.10) echo bookworm ;;
    3.0) echo trixie ;;
    3.2) echo forky ;;
    *) die "no Debian release is known for GIMP $1; use 2.10, 3.0 or 3.2" ;;
  esac
}

# The address that this machine gets Debian's main archive from.
debian_mirror() {
  apt_update_once
  # shellcheck disable=SC2016 # apt expands these, not the shell.
  apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | head -n 1
}

# make_tree SUITE DIRECTORY: a minimal Debian, unless a finished one is there.
make_tree() {
  local suite=$1 tree=$2 mirror
  [ -f "$tree/.complete" ] && return
  need_tree_packages
  mirror=$(debian_mirror)
  [ -n "$mirror" ] || die "apt's sources name no Debian mirror, so a $suite tree cannot be made"
  say "Making a Debian $suite tree in $tree (a few minutes, once)"
  mkdir -p "$(dirname "$tree")"
  as_root rm -rf --one-file-system "$tree"
  # Every release since 10 uses sid's script, and an older debootstrap lacks the newer names.
  as_root debootstrap --variant=minbase "$suite" "$tree" "$mirror" \
    /usr/share/debootstrap/scripts/sid >/dev/null
  apt-config dump | grep -E '^Acquire::(Check-Valid-Until|Check-Date|https?::Proxy)' |
    as_root tee "$tree/etc/apt/apt.conf.d/50host" >/dev/null || true
  echo force-unsafe-io | as_root tee "$tree/etc/dpkg/dpkg.cfg.d/50cache" >/dev/null
  as_root touch "$tree/.complete"
}

# in_tree [--proc] DIRECTORY COMMAND...
# The option mounts /proc, where only this command sees it.
in_tree() {
  local enter=(chroot) tree
  if [ "$1" = --proc ]; then
    # shellcheck disable=SC2016 # The inner shell expands these.
    enter=(unshare --mount sh -c 'mount --rbind /proc "$1/proc" && exec chroot "$@"' sh)
    shift
  fi
  tree=$1
  shift
  as_root cp -L /etc/resolv.conf /etc/hosts "$tree/etc/"
  # From Debian 14 on, GTK loads its icons through glycin, whose sandbox cannot start in a chroot.
  as_root "${enter[@]}" "$tree" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin \
    GLYCIN_DISABLE_SANDBOX=i-know-the-risks "$@"
}

# copy_checkout DIRECTORY: mirrors the checkout to /strata in the tree, and keeps its builds.
copy_checkout() {
  need_tree_packages
  # shellcheck disable=SC2154 # common.sh sets it.
  as_root rsync -rlp --checksum --delete --exclude=/.git --exclude='/build*' \
    "$strata_root/" "$1/strata/"
  # Its builds then need not fetch the published networks again.
  local fetched
  fetched=$(python3 "$strata_root/tools/pretrained/fetch.py") || return 0
  as_root mkdir -p "$1/root/.cache/strata"
  as_root rsync -rt "$(dirname "${fetched%%$'\n'*}")" "$1/root/.cache/strata"
}
