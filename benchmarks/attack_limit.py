"""How long `oddic attack` takes under each `--time-limit`, from the process's start to its end."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SLOW_RULE = """\
import time
from oddic_ros.api import register_rule

@register_rule("slow")
def slow(own, heard):
    time.sleep(0.01 * len(own))
    return heard.mean(axis=0)
"""
RADIO = "{type: radio, range: 9, follow: true}"
RUNS = {
    "7 robots, 40 rounds": ["paper_seven"],
    "10,000 robots": ["random_twenty", "--robots=10000", "--disruptors=1000", "--rounds=100"],
    "140,000 rounds": ["paper_seven", "--rounds=140000"],
    "tracking, oddic_trust": ["tracking", "--algorithm=oddic_trust", "--rounds=3000"],
    "convoy": ["convoy"],
    "a radio that follows": ["rendezvous", f"--set=topology={RADIO}"],
    "a slow plug-in": ["paper_seven", "--plugin=slow.py", "--algorithm=slow"],
}

limits = sys.argv[1:] or ["0.1", "1", "5", "30"]
with tempfile.TemporaryDirectory() as scratch:
    Path(scratch, "slow.py").write_text(SLOW_RULE)
    for name, words in RUNS.items():
        for limit in limits:
            command = [sys.executable, "-m", "oddic_ros", "attack", *words, "--time-limit", limit]
            began = time.monotonic()
            ended = subprocess.run(
                command, cwd=scratch, capture_output=True, text=True, check=False
            )
            over = time.monotonic() - began - float(limit)
            said = re.findall(
                r"error: .*|untried: [\w ]+|after \d+ of \d+|no time to draw", ended.stderr
            )
            print(f"{name}, limit {limit} s: {over:+.2f} s", *said, sep="; ", flush=True)
