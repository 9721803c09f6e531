"""The claims of docs/extract.md, beside published scores, SigProfilerExtractor and scikit-learn's NMF.

All parts are run unless some are named. The public cohorts are read from the folder that STARKMEANS_PUBLIC_DATA names.
Without --peers (see peers.py), the peer is left out, and so is whatever needs COSMIC's signatures.
"""

import argparse
import warnings

from extract_accuracy import print_accuracy, print_drawn, print_intervals, print_small
from extract_cohorts import Options, published
from extract_experiments import print_experiments
from extract_false import print_false
from extract_known import print_known
from extract_real import print_real
from extract_speed import print_scale, print_speed
from threadpoolctl import threadpool_limits

from starkmeans import SignatureModel
from starkmeans.model.extract.runs import MAX_RUNS

from peers import Peers
from scores import public_folder
from timing import print_machine

PARTS = {
    "accuracy": print_accuracy,
    "drawn": print_drawn,
    "small": print_small,
    "intervals": print_intervals,
    "real": print_real,
    "false": print_false,
    "known": print_known,
    "experiments": print_experiments,
    "speed": print_speed,
    "scale": print_scale,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=5, help="how many, from 0")
    parser.add_argument("--cohorts", default="", metavar="REGEX", help="only those whose names match")
    parser.add_argument("--max-runs", type=int, default=MAX_RUNS, help="for the real cohorts")
    Peers.add_options(parser)
    given = parser.parse_args()
    if set(given.parts) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    if not public_folder():
        parser.error("set STARKMEANS_PUBLIC_DATA to the folder of the public cohorts")
    options = Options(Peers.from_options(given), range(given.seeds), given.cohorts, given.max_runs)
    warnings.simplefilter("ignore")
    print_machine()
    SignatureModel(max_runs=1).fit(published("three-flat").counts)  # so that no kernel is compiled on the clock
    with threadpool_limits(1):
        for part in given.parts or PARTS:
            PARTS[part](options)
