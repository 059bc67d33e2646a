#!/usr/bin/env bash
# Another name for tools/test_build.sh sanitized.
exec "$(dirname "${BASH_SOURCE[0]}")/test_build.sh" sanitized "$@"
