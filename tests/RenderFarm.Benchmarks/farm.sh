#!/usr/bin/env bash
# Measures the farm with real processes, on Linux, against a broker on this machine that nothing else is using.
#   farm.sh speed PROGRAM URI BROKER_PID [SIZE]   two one-thread workers beside two local threads
#   farm.sh cost  PROGRAM URI BROKER_PID          what one tile costs the coordinator and the broker
set -euo pipefail
what=$1 program=$2 uri=$3 broker=$4
folder=$(mktemp -d)
workers=()
trap 'kill "${workers[@]}"; wait; rm -rf "$folder"' EXIT

for name in a b; do
  "$program" worker --broker "$uri" --threads 1 --name $name 2>"$folder/$name.log" &
  workers+=($!)
  until grep -qs 'is ready' "$folder/$name.log"; do
    kill -0 $!
    sleep 0.1
  done
done

cpu_seconds() { awk -v hertz="$(getconf CLK_TCK)" '{ sum += ($14 + $15) / hertz } END { print sum }' $(printf '/proc/%s/stat ' "$@"); }

# Prints: tiles, wall seconds, then the CPU seconds of the coordinator, the broker and the workers.
render() {
  local broker_before workers_before TIMEFORMAT='%R %U %S'
  broker_before=$(cpu_seconds "$broker") workers_before=$(cpu_seconds "${workers[@]}")
  { time "$program" render "$@" --quiet --json >"$folder/summary" 2>&3; } 3>&2 2>"$folder/time"
  echo "$(grep -o '"tiles":[0-9]*' "$folder/summary" | cut -d: -f2) $(cat "$folder/time")" \
    "$broker_before $(cpu_seconds "$broker") $workers_before $(cpu_seconds "${workers[@]}")" |
    awk '{ print $1, $2, $3 + $4, $6 - $5, $8 - $7 }'
}

# The difference between a large job and a small one leaves out the cost of starting.
cost() {
  local label=$1 small=$2 large=$3
  shift 3
  echo "$(render "$@" --size "$small" --broker "$uri") $(render "$@" --size "$large" --broker "$uri")" | awk -v label="$label" '{
    tiles = $6 - $1
    printf "%s: %.0f tiles/s; ms of CPU a tile: coordinator %.3f, broker %.3f, worker %.3f\n",
      label, tiles / ($7 - $2), 1000 * ($8 - $3) / tiles, 1000 * ($9 - $4) / tiles, 1000 * ($10 - $5) / tiles }'
}

if [ "$what" = speed ]; then
  scene=(seahorse --size "${5:-7680x4320}" --samples 4)
  echo "$(render "${scene[@]}" --threads 2 -o "$folder/local.png") $(render "${scene[@]}" --broker "$uri" -o "$folder/farm.png")" | awk '{
    printf "local: %.1f s, %.1f s of CPU\n", $2, $3
    printf "farm:  %.1f s, CPU: workers %.1f s, coordinator %.1f s, broker %.1f s\n", $7, $10, $8, $9
    printf "speed: %.1f%% by wall time, %.1f%% by CPU time\n", 100 * $2 / $7, 100 * $3 / ($8 + $9 + $10) }'
  cmp "$folder/local.png" "$folder/farm.png"
else
  cost "16x16 to .npy" 3072x3072 8192x8192 mandelbrot --iterations 100 --tile 16 -o "$folder/a.npy"
  cost "256x256 of the whole set to PNG" 16384x16384 32768x32768 mandelbrot --iterations 100 --tile 256 -o "$folder/a.png"
  cost "256x256 of spiral to PNG" 8192x8192 20480x20480 spiral --tile 256 -o "$folder/a.png"
  cost "160x160 of seahorse with 9 samples to PNG" 3840x2160 7680x4320 seahorse --samples 3 --tile 160 -o "$folder/a.png"
fi
