#!/usr/bin/env bash
# Installs the commands outside the checkout in each way that docs/install.md gives, and uses every installation as a
# new user would: eit new, eit run, then a two-process cluster on loopback, which must give the local run's very bits.
#
#   tests/install.sh [packages] [clone] [self-contained]     by default, all three
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
coordinator=
trap '[[ -z $coordinator ]] || kill "$coordinator" 2>/dev/null; rm -rf "$scratch"' EXIT

install_tools() { # CHECKOUT FOLDER [OPTION...]
  (cd "$1" && dotnet pack --verbosity quiet -p:PackageOutputPath="$2.packages" "${@:3}")
  for package in EitCluster EitCluster.Worker; do
    dotnet tool install "$package" --tool-path "$2" --source "$2.packages" >/dev/null
  done
}

use() { # FOLDER [VARIABLE=VALUE...]
  local eit=(timeout 300 env "${@:2}" "$1/eit") eit_worker=(timeout 300 env "${@:2}" "$1/eit-worker")
  local address
  mkdir "$1.work"
  cd "$1.work"

  "${eit[@]}" new lesion.toml
  "${eit[@]}" run lesion.toml
  test -s results/lesion/report.html
  grep -Eq '"verdict": *"agree"' results/lesion/summary.json

  : >coordinator.log
  "${eit[@]}" run lesion.toml --out cluster --listen 127.0.0.1:0 --threads 0 2>coordinator.log &
  coordinator=$!
  until address=$(grep -Eom1 '127\.0\.0\.1:[0-9]+' coordinator.log); do
    kill -0 "$coordinator" || { cat coordinator.log >&2; exit 1; }
    sleep 0.2
  done
  "${eit_worker[@]}" --join "$address" --exit-when-done
  wait "$coordinator"
  coordinator=
  cmp results/lesion/ntd_difference.npy cluster/ntd_difference.npy
}

(($#)) || set -- packages clone self-contained
for way in "$@"; do
  folder=$scratch/$way
  case $way in
    packages)
      install_tools "$root" "$folder"
      use "$folder"
      ;;
    clone)
      git clone --quiet "file://$root" "$folder.git"
      install_tools "$folder.git" "$folder" -p:Precompile=true
      rm -rf "$folder.git"
      use "$folder"
      ;;
    self-contained)
      "$root/deploy/publish.sh" "" "$folder"
      use "$folder" -i PATH=/nonexistent
      test -f "$folder/libcoreclr.so" -o -f "$folder/libcoreclr.dylib"
      ;;
    *)
      echo "$way: choose from packages, clone and self-contained" >&2
      exit 2
      ;;
  esac
  echo "PASS $way"
done
