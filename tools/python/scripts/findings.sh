#!/bin/sh
# Repeats the campaigns behind docs/findings.md, with the package's environment active: findings.sh FOLDER
set -eu

folder=${1:?usage: findings.sh FOLDER}
presets() { qpforge-stress -o "$folder/presets" --time-limit 3 "$@"; }
stand_in() {
  qpforge-stress -o "$folder/stand-in" --sizes 20 --seeds 1 --time-limit 1 --shrink-trials 30 "$@" \
    -- --bounds 50% --infinity 1e20 --shuffle
}

presets
presets --solvers highs --presets near-parallel --sizes 10 --shrink time-out --shrink-trials 30
stand_in
stand_in --solvers piqp --presets plain --shrink gave-up
qpforge-stress -o "$folder/unregularised" --solvers highs --set highs.qp_regularization_value=0 \
  --presets plain,badly-scaled,near-parallel,singular,unbounded --sizes 100 --time-limit 3 --shrink none
python "$(dirname "$0")/confirm.py" "$folder/presets" "$folder/stand-in"
python "$(dirname "$0")/wrong_optima.py"
