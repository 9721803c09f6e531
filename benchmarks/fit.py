"""The claims of docs/fit.md, beside published scores, SigProfilerAssignment and plain least squares.

All parts are run unless some are named. The public cohorts are read from the folder that STARKMEANS_PUBLIC_DATA names.
Without --peers (see peers.py), the peer is left out, and made-up signatures stand in for COSMIC's.
Real tumours are in tumours.py.
"""

import argparse
import warnings

from threadpoolctl import threadpool_limits

from fit_accuracy import print_accuracy
from fit_calibration import print_calibration, print_left_out
from fit_speed import print_scale, print_speed
from peers import Peers
from scores import public_folder
from timing import print_machine

PARTS = {
    "accuracy": print_accuracy,
    "speed": print_speed,
    "scale": print_scale,
    "calibration": print_calibration,
    "left-out": print_left_out,
}
READ_PUBLIC_DATA = ("accuracy", "speed")

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    Peers.add_options(parser)
    options = parser.parse_args()
    if set(options.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    peers, public = Peers.from_options(options), public_folder()
    warnings.simplefilter("ignore")
    print_machine()
    with threadpool_limits(1):
        for part in options.parts or PARTS:
            if public or part not in READ_PUBLIC_DATA:
                PARTS[part](peers)
            else:
                print(f"\nSTARKMEANS_PUBLIC_DATA is not set, so `{part}` is left out.")
