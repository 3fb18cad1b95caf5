#!/usr/bin/env bash
# Runs a cluster across network namespaces, with TLS, through crashes and partitions. Every run must end in the bits of
# a local one. It needs root and iproute2, takes a few minutes, and sends nothing outside the namespaces that it makes.
#
#   sudo tests/cluster-namespaces.sh [FOLDER [SCENARIO...]]
#
# FOLDER holds eit and eit-worker; by default it is what "dotnet build -c Release" wrote.
set -euo pipefail
bin=$(cd "${1:-$(dirname "$0")/../src/Coordinator/bin/Release/net10.0}" && pwd)
work=$(mktemp -d)
prefix=eit-$$
hosts=(switch coordinator a b c)
address=10.77.0.1:7400
study=study.toml
declare -A pid

stop_all() {
  local name
  for name in "${!pid[@]}"; do
    kill -KILL "${pid[$name]}" || true
    wait "${pid[$name]}" || true
  done 2>/dev/null
  pid=()
}

clean_up() {
  stop_all
  for host in "${hosts[@]}"; do ip netns delete "$prefix-$host" || true; done
  rm -rf "$work"
}

# The switch is a bridge in a namespace of its own. A host that is cut off keeps its link, so its packets just vanish.
connect() { ip -n "$prefix-switch" link set "to-$1" master bridge0 up; }
cut_off() { ip -n "$prefix-switch" link set "to-$1" nomaster; }

build_network() {
  for host in "${hosts[@]}"; do
    ip netns add "$prefix-$host"
    ip -n "$prefix-$host" link set lo up
  done
  ip -n "$prefix-switch" link add bridge0 up type bridge
  for i in 1 2 3 4; do
    host=${hosts[i]}
    ip -n "$prefix-switch" link add "to-$host" type veth peer name eth0 netns "$prefix-$host"
    ip -n "$prefix-$host" address add "10.77.0.$i/24" dev eth0
    ip -n "$prefix-$host" link set eth0 up
    connect "$host"
  done
}

start() {
  : >"$1.log"
  ip netns exec "$prefix-$1" "${@:2}" >>"$1.log" 2>&1 &
  pid[$1]=$!
}

coordinator() {
  start coordinator "$bin/eit" run $study --out out --threads 0 --listen $address --credentials keys "$@"
}

worker() { start "$1" "$bin/eit-worker" --join $address --threads 1 --credentials "${2:-keys}"; }
local_run() { "$bin/eit" run $study "$@" >local.log 2>&1; }
signal() { kill "-$1" "${pid[$2]}"; }
summary() { grep -m1 "\"$2\"" "$1/summary.json" | tr -cd '0-9.'; }

fail() {
  echo "FAILED: $*"
  tail -n 15 ./*.log
  exit 1
}

eventually() {
  for ((tries = 0; tries < 6000; tries++)); do
    "$@" && return
    sleep 0.1
  done
  fail "never true: $*"
}

says() { eventually grep -q "$2" "$1.log"; }
has_ended() { ! kill -0 "${pid[$1]}" 2>/dev/null; }

exits_with() {
  local status=0
  { eventually has_ended "$1" && wait "${pid[$1]}" || status=$?; } 2>/dev/null
  unset "pid[$1]"
  ((status == $2)) || fail "$1 exited with $status, not $2"
}

crash() { signal KILL "$1" && exits_with "$1" 137; }

ends_like() {
  exits_with coordinator 0
  cmp "$1/ntd_difference.npy" out/ntd_difference.npy || fail "the result differs from the local run's"
}

two_workers_computing() {
  coordinator --min-workers 2
  worker a && worker b
  says a Computing && says b Computing
}

worker_killed() {
  two_workers_computing
  crash a
  ends_like local
}

all_workers_killed() {
  two_workers_computing
  crash a && crash b
  says coordinator "There are no workers"
  worker c
  ends_like local
}

worker_frozen() {
  coordinator && worker a
  says a Computing
  signal STOP a
  says coordinator "leases have run out"
  worker b && says b Computing
  signal CONT a
  ends_like local
}

late_joiner() {
  coordinator && worker a
  says a Computing
  worker b && says b Computing
  ends_like local
}

coordinator_killed() {
  two_workers_computing
  eventually test -e out/checkpoint.bin
  crash coordinator
  coordinator --min-workers 2
  ends_like local
  (($(summary out resumed_from) > 0)) || fail "nothing was resumed"
}

checkpoint_truncated() {
  coordinator && worker a
  eventually test -e out/checkpoint.previous.bin
  crash coordinator
  truncate -s -100 out/checkpoint.bin
  coordinator && worker b
  says coordinator "is damaged"
  ends_like local
  (($(summary out resumed_from) > 0)) || fail "nothing was resumed"
}

run_extended() {
  worker a
  coordinator --samples 1000 && exits_with coordinator 0
  local_run --samples 5000 --out local-5000
  coordinator --samples 5000
  ends_like local-5000
  (($(summary out resumed_from) == 1000)) || fail "the first 1,000 samples were not reused"
}

# Long enough for each side to give the other up.
partition_heals() {
  two_workers_computing
  cut_off coordinator
  says coordinator "There are no workers" && says coordinator unreachable
  says a "Lost the coordinator" && says b "Lost the coordinator"
  connect coordinator
  ends_like local
}

# Past the lease, but so short that the connection survives and delivers its stale results.
brief_partition_heals() {
  coordinator && worker a
  says a Computing
  cut_off a
  says coordinator "leases have run out"
  worker b && connect a
  ends_like local
}

strangers_refused() {
  coordinator
  worker a other-keys && exits_with a 1
  start b "$bin/eit-worker" --join $address --insecure && exits_with b 1
  says a "another \"eit keygen\"" && says b "Give --credentials"
  worker b && worker c
  ends_like local
}

# A model of 5 MB takes a minute and a half at 500 kbit/s, and the link is lost on the way.
thin_link() {
  local before=$study
  study=heavy.toml
  sed 's/nodes = 8000/nodes = 20000/; s/"condensed"/"full"/; s/^samples.*/samples = 32/' study.toml >$study
  local_run --out local-heavy
  tc -n "$prefix-switch" qdisc add dev to-a root tbf rate 500kbit burst 4k latency 30s
  coordinator && worker a
  says coordinator "fetch the model" && sleep 30
  ! grep warning a.log coordinator.log || fail "the thin link alone was too much"
  cut_off a && says a "will go on from [0-9.]* MB" && connect a
  ends_like local-heavy
  grep "Got a model" a.log
  tc -n "$prefix-switch" qdisc delete dev to-a root
  study=$before
}

trap clean_up EXIT
cd "$work"
build_network
"$bin/eit" keygen keys >/dev/null
"$bin/eit" keygen other-keys >/dev/null
cat >study.toml <<'END'
mesh = { nodes = 8000 }
solver = { kind = "condensed" }
sfem = { degree = 0 }
detection = { grid = 8 }

[[pixel]]
shape = "disk"
center = [0.35, 0.2]
radius = 0.25
conductivity = { law = "uniform", min = 2, max = 11 }

[sampling]
method = "monte-carlo"
END

# The study is sized to keep one core of this machine busy for eight seconds.
local_run --samples 20000 --threads 1 --out pilot
awk -v seconds="$(summary pilot seconds)" 'BEGIN { printf "samples = %d\n", 8 * 20000 / seconds }' >>study.toml
local_run --out local

scenarios=("${@:2}")
((${#scenarios[@]})) || scenarios=(worker_killed all_workers_killed worker_frozen late_joiner coordinator_killed
  checkpoint_truncated run_extended partition_heals brief_partition_heals strangers_refused thin_link)
for scenario in "${scenarios[@]}"; do
  rm -rf out ./*.log
  "$scenario"
  stop_all
  echo "ok  $scenario"
done
echo "${#scenarios[@]} passed, 0 failed"
