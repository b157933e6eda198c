#!/bin/sh
# All that the autograder needs is in this zip; unpacking may only have lost the permissions.
set -eu
chmod -R a+rX,u+x "$(dirname "$0")"
