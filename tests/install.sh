#!/usr/bin/env bash
# Installs the commands outside the checkout in each way that docs/install.md gives, and uses every installation as a
# new user would: eit new, eit run, then a two-process cluster on loopback, which must give the local run's very bits.
#
#   tests/install.sh [packages] [clone] [self-contained]     by default, all three
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
worker=
trap '[[ -z $worker ]] || kill "$worker" 2>/dev/null; rm -rf "$scratch"' EXIT

install_tools() { # CHECKOUT FOLDER
  dotnet pack "$1/EitCluster.sln" --configuration Release --verbosity quiet -p:PackageOutputPath="$2.packages"
  for package in EitCluster EitCluster.Worker; do
    dotnet tool install "$package" --tool-path "$2" --source "$2.packages" >/dev/null
  done
}

free_port() {
  local port=$((20000 + RANDOM % 10000))
  if (: <"/dev/tcp/127.0.0.1/$port") 2>/dev/null; then free_port; else echo "$port"; fi
}

use() { # FOLDER [VARIABLE=VALUE...]
  local eit=(timeout 300 env "${@:2}" "$1/eit") eit_worker=(timeout 300 env "${@:2}" "$1/eit-worker")
  local address
  address=127.0.0.1:$(free_port)
  mkdir "$1.work"
  cd "$1.work"

  "${eit[@]}" new lesion.toml
  "${eit[@]}" run lesion.toml
  test -s results/lesion/report.html
  grep -Eq '"verdict": *"agree"' results/lesion/summary.json

  "${eit_worker[@]}" --join "$address" --exit-when-done &
  worker=$!
  "${eit[@]}" run lesion.toml --out cluster --listen "$address" --threads 0
  wait "$worker"
  worker=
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
      install_tools "$folder.git" "$folder"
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
