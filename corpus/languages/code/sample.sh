#!/bin/sh
# Keeps dated snapshots of a folder, and thins out the old ones.
set -eu

KEEP_DAILY=7
KEEP_WEEKLY=4
verbose=no

usage() {
    echo "usage: $0 [-v] [-d DAYS] [-w WEEKS] SOURCE TARGET" >&2
    exit 2
}

say() {
    if [ "$verbose" = yes ]; then
        printf '%s\n' "$*"
    fi
}

# Prints the newest snapshot in a folder, or nothing.
newest() {
    find "$1" -mindepth 1 -maxdepth 1 -type d -name '20*' | sort | tail -n 1
}

take_snapshot() {
    source=$1
    target=$2
    today=$(date +%Y-%m-%d)
    previous=$(newest "$target")

    if [ -d "$target/$today" ]; then
        say "there is a snapshot for $today already"
        return 0
    fi
    # Files that have not changed become hard links, and take no room.
    if [ -n "$previous" ]; then
        rsync -a --link-dest="$previous" "$source/" "$target/partial/"
    else
        rsync -a "$source/" "$target/partial/"
    fi
    mv "$target/partial" "$target/$today"
    say "took $target/$today"
}

thin_out() {
    target=$1
    days=0
    weeks=0

    for name in $(ls -r "$target" | grep '^20'); do
        days=$((days + 1))
        if [ "$days" -le "$KEEP_DAILY" ]; then
            continue
        fi
        if [ "$(date -d "$name" +%u)" = 7 ] && [ "$weeks" -lt "$KEEP_WEEKLY" ]; then
            weeks=$((weeks + 1))
            say "keeping $name as week $weeks"
        else
            say "removing $name"
            rm -rf "${target:?}/$name"
        fi
    done
}

while getopts 'vd:w:' option; do
    case $option in
        v) verbose=yes ;;
        d) KEEP_DAILY=$OPTARG ;;
        w) KEEP_WEEKLY=$OPTARG ;;
        *) usage ;;
    esac
done
shift $((OPTIND - 1))
[ $# -eq 2 ] || usage

if [ ! -d "$1" ]; then
    echo "$0: $1 is not a folder" >&2
    exit 1
fi

# Two runs at once would write the same partial folder.
mkdir -p "$2"
if ! mkdir "$2/lock" 2>/dev/null; then
    echo "$0: another run holds $2/lock" >&2
    exit 1
fi
trap 'rmdir "$2/lock"' EXIT

take_snapshot "$1" "$(realpath "$2")"
thin_out "$2"
