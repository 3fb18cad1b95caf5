#!/usr/bin/env bash
# Starts N workers on this machine, and stops them when it is stopped itself.
#
#   deploy/start-workers.sh N HOST:PORT [OPTION...]
#
# The options go to every eit-worker, which is taken from PATH. Without --threads, the workers share evenly the
# cores that this script may use. Without --cache, they share a temporary one, and so download each model once.
set -euo pipefail
if [[ $# -lt 2 || ! $1 =~ ^[1-9][0-9]{0,3}$ ]]; then
  sed -n '2,7s/^# \{0,1\}//p' "$0"
  [[ ${1:-} == -h || ${1:-} == --help ]] && exit 0 || exit 2
fi

count=$1
options=(--join "${@:2}")
if [[ " ${options[*]}" != *" --threads"* ]]; then
  # nproc heeds the affinity that taskset or a scheduler has set, but OpenMP's variables would override it.
  cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  share=$((cores / count))
  options+=(--threads $((share > 0 ? share : 1)))
fi

if [[ $count -gt 1 && " ${options[*]}" != *" --cache"* ]]; then
  cache=$(mktemp -d)
  trap 'rm -rf "$cache"' EXIT
  options+=(--cache "$cache")
fi

workers=()
trap 'kill "${workers[@]}" 2>/dev/null || true; wait; exit 130' INT TERM HUP
for ((i = 0; i < count; i++)); do
  eit-worker "${options[@]}" &
  workers+=($!)
done

status=0
for worker in "${workers[@]}"; do
  wait "$worker" || status=$?
done
exit $status
