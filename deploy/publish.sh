#!/usr/bin/env bash
# Publishes eit and eit-worker for machines that have no .NET, compiled ahead of time so that they start quickly.
#
#   deploy/publish.sh [RUNTIME [FOLDER]]
#
# RUNTIME is linux-x64, linux-arm64, linux-musl-x64, osx-arm64, osx-x64 or win-x64; by default, this machine's.
# FOLDER gets both commands; by default it is artifacts/eit-RUNTIME in the checkout.
set -euo pipefail
if [[ ${1:-} == -* || $# -gt 2 ]]; then
  sed -n '2,7s/^# \{0,1\}//p' "$0"
  [[ $1 == -h || $1 == --help ]] && exit 0 || exit 2
fi

root=$(cd "$(dirname "$0")/.." && pwd)
project=$root/src/Coordinator/Coordinator.csproj
runtime=${1:-$(dotnet msbuild "$project" -getProperty:NETCoreSdkPortableRuntimeIdentifier)}
folder=${2:-$root/artifacts/eit-$runtime}

# eit refers to eit-worker, so one publication holds both. Its intermediate files stay apart from an ordinary build's.
dotnet publish "$project" --configuration Release --runtime "$runtime" --output "$folder" --verbosity quiet \
  --artifacts-path "$root/artifacts/build" -p:SelfContained=true -p:PublishReadyToRun=true -p:RunAnalyzers=false
echo "Published eit and eit-worker in $folder"
