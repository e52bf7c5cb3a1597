#!/bin/sh
# Removes this copy of Wetpaint, and its menu entry unless that now starts another.
here=$(dirname -- "$(readlink -f -- "$0")")
entry="${XDG_DATA_HOME:-$HOME/.local/share}/applications/wetpaint.desktop"
if [ -f "$entry" ] && tr -d '\\' <"$entry" | sed 's/%%/%/g' | grep -qF -- "$here/wetpaint-runtime/"; then
    rm -- "$entry"
fi
rm -rf -- "$here/wetpaint-runtime" "$here/wetpaint" "$here/uninstall-wetpaint"
rmdir -- "$here" 2>/dev/null
echo "Wetpaint is removed. Your projects and settings are kept."
