"""The upload, unpacked elsewhere and run the way StarExec and SMT-COMP run it."""

import itertools
import subprocess
import unittest

from lab import ROOT, Lab


def hard_problem() -> str:
    """Parity constraints on the edges of an expander, which no resolution proof refutes quickly."""
    size, strides = 400, (1, 19, 113)
    lines = ["(set-logic QF_UF)"]
    lines += [f"(declare-const e{v}_{s} Bool)" for v, s in itertools.product(range(size), strides)]
    for v in range(size):
        edges = " ".join(f"e{v}_{s} e{(v - s) % size}_{s}" for s in strides)
        lines.append(f"(assert (xor {'false' if v == 0 else 'true'} {edges}))")
    return "\n".join([*lines, "(check-sat)", "(get-info :reason-unknown)"])


class Upload(Lab):
    def setUp(self) -> None:
        super().setUp()
        archive = self.folder / "upload.tar.gz"
        subprocess.run([ROOT / "scripts/starexec/package", archive], check=True, stdout=subprocess.DEVNULL)
        subprocess.run(["tar", "-xzf", archive], cwd=self.folder, check=True)

    def run_pair(self, text: str, **limits: int) -> str:
        benchmark = self.write("theBenchmark.smt2", text)
        environment = {"PATH": "/usr/bin:/bin"} | {f"STAREXEC_{name}": str(n) for name, n in limits.items()}
        command = ["./starexec_run_default", str(benchmark), str(self.folder)]
        return subprocess.check_output(
            command, cwd=self.folder / "bin", env=environment, stderr=subprocess.STDOUT, text=True, timeout=60
        )

    def test_the_upload_is_static_answers_and_keeps_to_the_limits(self) -> None:
        self.assertLess(len((self.folder / "starexec_description.txt").read_text()), 1024)
        headers = subprocess.check_output(["readelf", "-ld", self.folder / "bin/solver"], text=True)
        self.assertNotRegex(headers, "INTERP|NEEDED")

        easy = "(set-logic QF_UF)(declare-const p Bool)(assert p)(check-sat)(assert (not p))(check-sat)"
        self.assertEqual(self.run_pair(easy), "sat\nunsat\n")
        self.assertEqual(self.run_pair(easy, WALLCLOCK_LIMIT=60, CPU_LIMIT=240, MAX_MEM=4096), "sat\nunsat\n")
        hard = hard_problem()
        self.assertRegex(self.run_pair(hard, WALLCLOCK_LIMIT=1, CPU_LIMIT=1000), "^unknown\n.*timeout")
        self.assertRegex(self.run_pair(hard, WALLCLOCK_LIMIT=1000, CPU_LIMIT=1), "^unknown\n.*timeout")
        self.assertRegex(self.run_pair(hard, WALLCLOCK_LIMIT=50, MAX_MEM=4), "^unknown\n.*memout")

    def test_smt_comp_gets_a_response_to_each_command_and_nothing_else(self) -> None:
        dialogue = [
            ("(set-option :print-success true)", "success"),
            ("(set-logic QF_UF)", "success"),
            ("(push 1)", "success"),
            ("(assert false)", "success"),
            ("(check-sat)", "unsat"),
            ("(pop 1)", "success"),
            ("(check-sat)", "sat"),
        ]
        pipe = subprocess.PIPE
        for name in ("smtcomp_run_incremental", "starexec_run_default"):
            command = ["timeout", "60", f"bin/{name}"]
            solver = subprocess.Popen(command, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
            assert solver.stdin and solver.stdout
            for line, response in dialogue:
                print(line, file=solver.stdin, flush=True)
                self.assertEqual(solver.stdout.readline(), f"{response}\n", name)
            self.assertEqual((*solver.communicate(), solver.returncode), ("", "", 0))

        self.write("single.smt2", "(set-option :print-success false)(set-logic QF_UF)(check-sat)(exit)")
        single = subprocess.check_output(["bin/solver", "single.smt2"], cwd=self.folder, stderr=subprocess.STDOUT)
        self.assertEqual(single, b"sat\n")


if __name__ == "__main__":
    unittest.main()
