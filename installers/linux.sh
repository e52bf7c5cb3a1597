#!/bin/sh
# Wetpaint @VERSION@ for Linux. Run: sh wetpaint-linux.run [--to FOLDER]
set -eu
fail() { printf '%s\n' "$1" >&2; exit 1; }

home="${XDG_DATA_HOME:-$HOME/.local/share}/wetpaint-program"
while [ $# -gt 0 ]; do
    case $1 in
        --to) [ -n "${2:-}" ] || fail "After --to, name a folder."; home=$2; shift ;;
        --to=?*) home=${1#--to=} ;;
        -h | --help) echo "Installs Wetpaint @VERSION@ into $home, or with --to FOLDER into that."; exit ;;
        *) fail "There is no option $1: use --to FOLDER." ;;
    esac
    shift
done

[ "$(uname -sm)" = "Linux x86_64" ] || fail "This installer is for Linux on x86-64: install from the source instead."
command -v xz >/dev/null || fail "Unpacking needs xz: install the package xz-utils or xz."
[ "$(wc -c <"$0")" -eq @BYTES@ ] || fail "This file is not whole: download it again."
mkdir -p -- "$home" && [ -w "$home" ] || fail "Cannot write to $home: choose another folder with --to."
home=$(CDPATH= cd -- "$home" && pwd)
for name in wetpaint uninstall-wetpaint; do
    [ ! -e "$home/$name" ] || grep -qs wetpaint-runtime "$home/$name" ||
        fail "$home/$name is not Wetpaint's own: choose another folder with --to."
done
[ "$(df -Pk -- "$home" | awk 'NR == 2 { print $4 }')" -gt @KILOBYTES@ ] ||
    fail "The disk has too little room: free 2 GB, or choose another folder with --to."

# An older version stays as it is until this one is known to run.
runtime="$home/wetpaint-runtime"
rm -rf -- "$runtime.new" "$runtime.old"
mkdir -- "$runtime.new"
trap 'rm -rf -- "$runtime.new"' EXIT
trap 'exit 1' INT TERM HUP
echo "Unpacking Wetpaint @VERSION@ into $home"
tail -n +@PAYLOAD_LINE@ -- "$0" | xz -dc -T0 | (cd -- "$runtime.new" && tar -xif - --no-same-owner) ||
    fail "Unpacking failed: check the disk's room, or download this again."
"$runtime.new/bin/python3" -I -B -c "import cv2, numba, av" ||
    fail "This system is too old for the installer, which needs glibc 2.34: install from the source instead."
[ ! -e "$runtime" ] || mv -- "$runtime" "$runtime.old"
mv -- "$runtime.new" "$runtime"
rm -rf -- "$runtime.old"
mv -f -- "$runtime/wetpaint" "$runtime/uninstall-wetpaint" "$home/"

"$home/wetpaint" prepare || echo "The brushes will be prepared at the first start instead."
"$home/wetpaint" shortcut || true
"$runtime/bin/python3" -I -c '
import ctypes.util
from wetpaint.client.window_check import missing_libraries
if missing := missing_libraries():
    print("The window needs these system libraries. Install their packages:", *missing)
if not ctypes.util.find_library("portaudio"):
    print("Takes will be silent until you install the package libportaudio2 or portaudio.")
'
echo "Done. The command is $home/wetpaint"
exit
