#!/usr/bin/env python3
"""Plants faults in the C that Faust generates, and prints the share that mrsem catches.

A separate long run, the referee, decides which of the faults change the output.
"""

import argparse
import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

EXAMPLES = Path("/usr/share/faust/examples")
PROGRAMS = """
    reverb/freeverb reverb/zitaRev delayEcho/echo delayEcho/smoothDelay delayEcho/stereoEcho
    dynamic/compressor dynamic/noiseGate dynamic/distortion filtering/moogVCF
    filtering/parametricEqualizer filtering/cryBaby phasing/flanger phasing/phaser
    generator/virtualAnalog physicalModeling/clarinet physicalModeling/violin
    pitchShifting/pitchShifter
""".split()
SIDES = Path(__file__).parent.parent / "diff/sides/standalone"
FINDINGS = {"mismatch", "compiler-crash", "refuted"}
OPPOSITES = {"+": "-", "-": "+", "*": "+", "/": "*", "<": "<=", "<=": "<", ">": ">=", ">=": ">",
             "==": "!=", "!=": "=="}


@dataclass(frozen=True)
class Fault:
    kind: str
    line: int
    code: str


@dataclass(frozen=True)
class Result:
    program: str
    fault: Fault
    file: Path
    evidence: str | None  # what the referee saw; None if the fault changes nothing
    verdict: str


Edit = Callable[[re.Match[str]], str]
EDITS: list[tuple[str, str, Edit]] = [
    ("constant", r"(?<![\w.])(?!0\.0\b)\d+\.\d+(?:e[-+]?\d+)?", lambda m: repr(float(m[0]) * 1.001)),
    ("operator", r"(?<= )[-+*/](?= )", lambda m: OPPOSITES[m[0]]),
    ("comparison", r"(?<= )(?:[<>]=?|[=!]=)(?= )", lambda m: OPPOSITES[m[0]]),
    ("comparison", r"\bf?m(?:in|ax)\(",
     lambda m: m[0].replace("in", "ax") if "in" in m[0] else m[0].replace("ax", "in")),
    ("delay", r"IOTA\d* - ", lambda m: m[0] + "1 - "),
    ("delay", r"(?<=\d)\[[12]\](?! =)", lambda m: "[0]"),
    ("dropped state", r"dsp->\w+\[\d+\] = dsp->\w+\[\d+\];", lambda m: ";"),
]


def is_editable(code: str, at: int) -> bool:
    """Whether the place is in the arithmetic, and not in a loop's head or a widget's range."""
    line = code[code.rfind("\n", 0, at) + 1:code.find("\n", at)]
    function = code[code.rfind("\nvoid ", 0, at):at]
    return (function.startswith(("\nvoid instanceConstants", "\nvoid compute"))
            and not re.search(r"for \(|/\*|FAUSTFLOAT\*|IOTA\d* = ", line))


def halved_ring(code: str, name: str) -> str:
    """Every access to the ring gets half of its mask, so it keeps half as many samples."""
    access = rf"({name}\[[^;\[\]]*(?:\[[^\[\]]*\][^;\[\]]*)*? & )(\d+)\]"
    return re.sub(access, lambda m: f"{m[1]}{int(m[2]) // 2}]", code)


def choose_faults(code: str, count: int, chooser: random.Random) -> list[Fault]:
    """As many of each kind as of any other, as far as the code has places for them."""
    places: dict[str, list[tuple[re.Match[str], Edit | None]]] = {}
    for kind, pattern, edit in EDITS:
        places.setdefault(kind, []).extend(
            (m, edit) for m in re.finditer(pattern, code) if is_editable(code, m.start()))
    places["ring size"] = [(m, None) for m in re.finditer(r"(dsp->\w+)\[[\w>-]+ & \d+\] =", code)]
    faults: list[Fault] = []
    while len(faults) < count and any(places.values()):
        for kind, left in places.items():
            if left and len(faults) < count:
                match, change = left.pop(chooser.randrange(len(left)))
                changed = (code[:match.start()] + change(match) + code[match.end():] if change
                           else halved_ring(code, match[1]))
                faults.append(Fault(kind, code.count("\n", 0, match.start()) + 1, changed))
    return faults


def build(folder: Path, code: str) -> Path:
    folder.mkdir(parents=True)
    (folder / "generated").write_text(code)
    (folder / "code.c").write_text(code)
    subprocess.run(["cc", "-O1", "-w", "-fwrapv", "-ffp-contract=off", "-shared", "-fPIC",
                    "-DFAUSTFLOAT=double", "-I", str(folder), "-x", "c",
                    str(SIDES / "harness.c.in"), "-o", str(folder / "code.so"), "-lm"], check=True)
    return folder / "code.so"


def verdict_of(options: argparse.Namespace, program: str, file: Path) -> str:
    run = subprocess.run([options.build / "mrsem", options.command, EXAMPLES / f"{program}.dsp",
                          "--against", file, "--format", "json"], capture_output=True, text=True)
    if not run.stdout:
        sys.exit(run.stderr)
    return str(json.loads(run.stdout)["results"][0]["verdict"])


def try_program(options: argparse.Namespace, program: str) -> list[Result]:
    code = subprocess.run(["faust", "-lang", "c", "-double", EXAMPLES / f"{program}.dsp"],
                          capture_output=True, text=True, check=True).stdout
    folder = options.build / "planted" / program.replace("/", "-")
    shutil.rmtree(folder, ignore_errors=True)
    original = build(folder / "original", code)
    if verdict_of(options, program, original.with_suffix(".c")) in FINDINGS:
        sys.exit(f"{program} is condemned with no fault in it")
    results = []
    chooser = random.Random(f"{options.seed} {program}")
    for number, fault in enumerate(choose_faults(code, options.faults, chooser)):
        library = build(folder / str(number), fault.code)
        referee = subprocess.run([options.build / "referee", original, library],
                                 capture_output=True, text=True)
        if referee.returncode == 2:
            sys.exit(referee.stderr)
        evidence = (referee.stdout.strip() or "a crash") if referee.returncode else None
        file = library.with_suffix(".c")
        results.append(Result(program, fault, file, evidence, verdict_of(options, program, file)))
    return results


def print_row(name: str, results: list[Result], is_caught: Callable[[Result], bool]) -> None:
    real = [result for result in results if result.evidence]
    caught = sum(map(is_caught, real))
    others = sum(is_caught(result) for result in results if not result.evidence)
    share = f"{100 * caught / len(real):.1f}%" if real else ""
    print(f"| {name} | {len(results)} | {len(real)} | {caught} | {share} | {others} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the programs that contain one of these")
    parser.add_argument("--build", type=Path, default=Path("build"))
    parser.add_argument("--faults", type=int, default=12, help="for each program")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--command", choices=["diff", "prove"], default="diff")
    options = parser.parse_args()
    options.build = options.build.resolve()
    programs = [p for p in PROGRAMS if any(name in p for name in options.names or [""])]
    with ThreadPoolExecutor(options.jobs) as pool:
        results: list[Result] = sum(pool.map(lambda program: try_program(options, program), programs), [])

    def is_caught(result: Result) -> bool:
        return result.verdict != "proved" if options.command == "prove" else result.verdict in FINDINGS

    print("| fault | planted | real | caught | share | caught, though the referee saw nothing |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for kind in sorted({result.fault.kind for result in results}):
        print_row(kind, [result for result in results if result.fault.kind == kind], is_caught)
    print_row("**all**", results, is_caught)
    for result in results:
        if result.evidence and not is_caught(result):
            print(f"missed: {os.path.relpath(result.file)}:{result.fault.line}: {result.fault.kind},"
                  f" {result.verdict}; the referee saw it in {result.evidence}")


if __name__ == "__main__":
    main()
