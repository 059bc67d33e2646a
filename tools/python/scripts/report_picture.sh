#!/bin/sh
# Redraws docs/images/report.png from the quick campaign's report: report_picture.sh stress-report/report.html
# The script needs chromium, and the package's environment must be active.
set -eu

report=$(realpath "${1:?usage: report_picture.sh REPORT.html}")
picture=$(realpath "$(dirname "$0")/../../../docs")/images/report.png
# Chromium's sandbox does not run as root.
if [ "$(id -u)" = 0 ]; then set -- --no-sandbox; else set --; fi
chromium --headless --hide-scrollbars --window-size=1200,1600 --screenshot="$picture" "$@" "file://$report"
python - "$picture" <<'PYTHON'
import sys

from PIL import Image

top = Image.open(sys.argv[1]).convert("RGB").crop((0, 0, 1200, 1490))
top.save(sys.argv[1], optimize=True)
PYTHON
