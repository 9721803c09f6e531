"""What the Snakefile works out once: the settings, the first look at the inputs, the shards and the job sizes."""

import hashlib
import json
import sys
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from starkmeans.clustering.stopping import StoppingRule
from starkmeans.digests import kernel_digest
from starkmeans.errors import InputError
from starkmeans.pipeline.costs import TYPICAL, Size
from starkmeans.pipeline.job import INPUT_ERROR_FILE, collect_notes, refuse
from starkmeans.pipeline.settings import FILE_KEYS, check_settings, checksums_of, files_of, only
from starkmeans.pipeline.shard_plan import plan_shards, shard_name, shards_in
from starkmeans.storage.archives import read_archive
from starkmeans.storage.atomic import remove, write_text
from starkmeans.storage.shards import read_problem

if TYPE_CHECKING:
    from starkmeans.pipeline.preflight import Findings

_MOST_CALL_JOBS = 200
COHORT_KEYS = ("counts", "calls", "genome", "normals", "samples", "exclude", "clusters")


class Plan:
    """A cluster job reads the Snakefile again, so whatever is costly here is put off until it is asked for."""

    def __init__(self, config: dict[str, Any], workflow: Any) -> None:
        self._workflow = workflow
        self._is_module = not workflow.modifier.is_main_snakefile()
        self.findings: Findings | None = None
        self._notes: list[str] = []
        try:
            self.settings = check_settings(config)
            self.out = Path(self.settings["outdir"])
            # In another workflow, a rule of its own may be yet to make the inputs.
            if workflow.is_main_process and not (self._is_module and self._lacks_inputs()):
                from starkmeans.pipeline.preflight import preflight

                with collect_notes() as self._notes:
                    self.findings = preflight(self.settings)
        except InputError as error:
            refuse(error)
        self.rule = StoppingRule(self.settings["runs"], self.settings["error_rate"])

    @property
    def is_paper(self) -> bool:
        return self.findings is not None and self.findings.is_paper

    @property
    def slots(self) -> int:
        """How many jobs can run at once."""
        limits = self._workflow.resource_settings
        limit = limits.nodes if self._workflow.non_local_exec or not limits.cores else limits.cores
        return min(limit or 1, 1000)

    @cached_property
    def shards(self) -> list[range]:
        seconds = (self.findings.size if self.findings else TYPICAL).run_seconds(self.settings["samplings"])
        finished = shards_in(self.out / "shards")
        return plan_shards(self.rule.max_runs, self.settings["shard_size"], self.slots, seconds, finished)

    def shard_files(self, runs: int) -> list[Path]:
        return [self.out / "shards" / shard_name(shard) for shard in self.shards if shard.stop <= runs]

    @cached_property
    def call_batches(self) -> list[list[str]]:
        """The call files of each counting job."""
        if not self.settings["calls"]:
            return []
        from starkmeans.inputs.calls.files import find_call_files

        files = list(map(str, find_call_files(self.settings["calls"])))
        size = -(-len(files) // _MOST_CALL_JOBS)
        return [files[first : first + size] for first in range(0, len(files), size)]

    @cached_property
    def stamps(self) -> dict[str, Path]:
        """For each stage, an empty file that is named after all that the stage depends on.

        Snakemake notices a changed setting only in the working directory of the earlier run, and a changed input only
        if it is newer. A stamp that is missing has the stage redone in every case.
        """
        large = [*(file for batch in self.call_batches for file in batch), *files_of(self.settings, "genome")]
        # These are too large to read at every start.
        calls = [
            self.settings["normals"],
            [(file, Path(file).exists() and Path(file).stat().st_size) for file in large],
        ]
        stages = {
            "calls": calls,
            "cohort": [calls, only(self.settings, *COHORT_KEYS), self.fingerprint("counts", "samples")],
            "runs": [only(self.settings, "samplings", "seed"), kernel_digest()],
            "merge": only(self.settings, "runs", "error_rate", "top"),
        }
        digests = {
            stage: hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16] for stage, parts in stages.items()
        }
        return {stage: self.out / "work/stamps" / f"{stage}-{digest}" for stage, digest in digests.items()}

    def fingerprint(self, *keys: str) -> list[str]:
        """Checksums of the tables that these settings name. A module leaves made inputs to Snakemake."""
        return [] if self._is_module else list(checksums_of(self.settings, *keys).values())

    @cached_property
    def _stored_size(self) -> Size:
        problem = read_problem(self.out / "work/matrix.npz")
        samples = len(read_archive(self.out / "work/cohort.npz", "cohort")[0]["samples"])
        return Size(problem.matrix.shape[0], problem.matrix.shape[1], problem.n_clusters, samples)

    @property
    def size(self) -> Size:
        """From the first look, or else from the stored matrix once there is one."""
        if self.findings and self.findings.groups is not None:
            return self.findings.size
        try:
            return self._stored_size
        except InputError:
            return TYPICAL

    def start(self, unwanted: list[str]) -> None:
        """Show what the first look found. Clear what a killed run left, and `unwanted` outputs of other settings."""
        warnings = self.findings.warnings if self.findings else []
        text = "".join(f"{line}\n" for line in [*self._notes, *(f"Warning: {warning}" for warning in warnings)])
        print(text, end="", file=sys.stderr)
        write_text(text, self.out / "logs/first_look.log")
        old_stamps = set((self.out / "work/stamps").glob("*")) - set(self.stamps.values())
        folders = (".", "shards", "tables", "work", "work/calls", "figures", "figures/weights")
        drafts = [draft for folder in folders for draft in (self.out / folder).glob(".*.[0-9]*.part")]
        for path in [*old_stamps, *drafts, *map(Path, unwanted), self.out / INPUT_ERROR_FILE]:
            remove(path)

    def _lacks_inputs(self) -> bool:
        return not all(Path(file).exists() for file in files_of(self.settings, *FILE_KEYS))
