"""`solver bench --slurm` against the real Slurm of scripts/local-slurm."""

import subprocess
import unittest
from pathlib import Path

from lab import Lab, eventually, stand_in

SOLVERS = ["--solver", stand_in("honest"), "--against", stand_in("hang-while-held")]
ON_SLURM = [*SOLVERS, "--slurm", "--slurm-tasks", "2"]


def queue() -> list[str]:
    return subprocess.check_output(["squeue", "--noheader", "--array", "--format=%i"], text=True).split()


class Slurm(Lab):
    def setUp(self) -> None:
        super().setUp()
        for name in "abcd":
            self.write(f"in/family/{name}.smt2", f"; {name}\n; truth sat\n(set-info :status sat)(check-sat)")

    def start_until_one_pair_hangs(self) -> subprocess.Popen[str]:
        self.write("hold-c.smt2", "")
        self.write("pids", "")
        submitter = self.start(*ON_SLURM)
        eventually(lambda: len(self.lines("pids")) == 3 and len(queue()) == 1)
        return submitter

    def assert_nothing_is_left(self) -> None:
        self.assertEqual(queue(), [])
        self.assertEqual([pid for pid in self.lines("pids") if Path("/proc", pid).exists()], [])

    def assert_all_solved_with_extra_runs(self, extra: int) -> None:
        self.assertEqual([record["outcome"] for record in self.records()], ["solved"] * 8)
        self.assertEqual(len(self.lines("runs")), 8 + extra)
        self.assertEqual(self.lines("runs").count("hang-while-held c.smt2"), 1 + extra)

    def test_an_array_reports_like_a_local_run(self) -> None:
        arguments = [*SOLVERS, "--against", stand_in("lie"), "--slurm", "--slurm-tasks", "2", "--jobs", "2"]
        self.expect(self.start(*arguments, "--sbatch", "--partition absent"), 2, "invalid partition")
        self.expect(self.start(*arguments, "--sbatch", "--partition local"), 1, "DISAGREEMENTS: 4")
        self.assertEqual(len(self.lines("out/results.csv")), 1 + 12)
        self.assertEqual(len(list(self.folder.glob("out/slurm/array-2-task-?.log"))), 2)
        self.expect(self.start(*arguments), 1, "DISAGREEMENTS: 4")
        self.assertEqual(len(self.lines("runs")), 12)

    def test_an_array_fits_the_cluster_and_the_users_way_to_ask_for_memory(self) -> None:
        """`run` starts this cluster with a MaxArraySize of 3, and there are four files."""
        self.expect(self.start(*SOLVERS, "--slurm", "--sbatch", "--mem-per-cpu 123M"), 0, "8 runs in 3 tasks")
        self.assert_all_solved_with_extra_runs(0)
        requests = subprocess.check_output(["squeue", "--noheader", "--states=all", "--format=%m"], text=True)
        self.assertEqual(requests.split().count("123M"), 3)

    def test_cancelled_failed_and_interrupted_tasks_are_submitted_again(self) -> None:
        submitter = self.start_until_one_pair_hangs()
        subprocess.run(["scancel", *queue()], check=True)
        self.expect(submitter, 3, "failed or were cancelled")
        self.assert_nothing_is_left()

        submitter = self.start_until_one_pair_hangs()
        subprocess.run(["scancel", "--batch", "--signal=USR1", *queue()], check=True)
        self.expect(submitter, 3, "failed or were cancelled")
        eventually(lambda: not any(Path("/proc", pid).exists() for pid in self.lines("pids")))

        submitter = self.start_until_one_pair_hangs()
        submitter.terminate()
        self.expect(submitter, 3, "the same command resumes")
        self.assert_nothing_is_left()

        (self.folder / "hold-c.smt2").unlink()
        self.expect(self.start(*ON_SLURM), 0, "No disagreements")
        self.assert_all_solved_with_extra_runs(3)

    def test_an_array_outlives_its_submitter_and_is_rejoined(self) -> None:
        submitter = self.start_until_one_pair_hangs()
        submitter.kill()
        submitter.communicate()
        self.expect(self.start(*SOLVERS), 2, "Slurm is still at work")

        (self.folder / "hold-c.smt2").unlink()
        submitter = self.start(*ON_SLURM)
        assert submitter.stdout
        self.assertIn("already at work", submitter.stdout.readline())
        subprocess.run(["scancel", *queue()], check=True)
        self.expect(submitter, 0, "No disagreements")
        self.assert_all_solved_with_extra_runs(1)


if __name__ == "__main__":
    unittest.main()
