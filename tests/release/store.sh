#!/usr/bin/env bash
# Stores small files of every kind that users keep, as a release writes them.
# Usage: store.sh PROGRAM FOLDER, where PROGRAM is the release's command. It is run once per
# release. FOLDER/commands.txt gets the commands with which tests/release/reopened.c opens them.
set -euo pipefail
program=$(realpath "$1")
mkdir "$2"
cd "$2"
giveway() { "$program" "$@" --quiet --no-plot --threads 1; }

# stored_run FOLDER WORDS...: the run is to be repeated from the scenario.yaml that it writes.
stored_run() {
    giveway run "${@:2}" -o "$1"
    echo "$1 run $1/scenario.yaml" >>commands.txt
}

# repeated FOLDER WORDS...: the same command is to be given again.
repeated() {
    giveway "${@:2}" -o "$1"
    echo "$*" >>commands.txt
}

cat >hall.wkt <<'END'
GEOMETRYCOLLECTION (POLYGON ((0 0, 5 0, 5 3, 0 3, 0 0)), LINESTRING (2.5 0, 2.5 1))
END
cat >leave.yaml <<'END'
domain: {file: hall.wkt}
exits: {west: [[0, 1], [0, 2]], east: "LINESTRING (5 1, 5 2)"}
walkers:
  - &first {start: [1.5, 1.5], goal: [west, east], speed: 1.2}
  - {<<: *first, start: [3.5, 2]}
model: nash-crowd
END
cat >pair.yaml <<'END'
domain: {box: [-3, -2, 3, 2]}
walkers: [{start: [-1, 0.1], goal: [1, 0.1]}, {start: [1, -0.1], goal: [-1, -0.1]}]
END
cat >study.yaml <<'END'
fit: {cfsm: "time_gap"}
recordings: [{file: cfsm, objectives: [replay]}, {file: nash-crowd, held_out: true}]
targets: [{measure: narrow_door}]
END
cat >layer.yaml <<'END'
stationary: true
box: [-1, 1]
diffusion: {file: robin-decay/final.npy}
diffusion_form: divergence
boundary: {left: 2, right: 0}
END

stored_run nash-crowd leave.yaml
stored_run cfsm leave.yaml --model cfsm --set cfsm.routing=quickest
stored_run mean-field leave.yaml --model mean-field --set mean-field.cell_size=0.5 \
    --set mean-field.density_frames=2
stored_run fp-nash-people pair.yaml --model fp-nash:people
stored_run hjb-game-people pair.yaml --model hjb-game:people
stored_run closed-loop pair.yaml --model closed-loop --set closed-loop.samples=100 \
    --set closed-loop.sample_paths=1 --set closed-loop.value_frames=0

for problem in robin-decay correlated-ou mckean-vlasov osher-shu-1d duffing discounted \
    split-density torus-game; do
    "$program" cases "$problem" >"$problem.yaml"
    repeated "$problem" solve "$problem.yaml" --set cells=16 --set tolerance=0.5
done
repeated layer solve layer.yaml --set cells=16 --set tolerance=0.5

repeated fit calibrate study.yaml --model cfsm --budget 40
repeated scores score study.yaml --models cfsm --params fit/params.yaml
repeated sweep sweep leave.yaml --vary model=cfsm,nash-crowd --seeds 2
