"""Runs a page of the manual as it is printed.

A block is saved if the paragraph before it ends with a file's name, as in "Save it as `a.yaml`:".
A `console` block's commands are run. A `python` block is run too, and a `text` block straight
after it is what it prints. In what is printed, `...` stands for any text or lines.
"""

import os
import re
import subprocess
from pathlib import Path

_BLOCK = re.compile(r"(?ms)^```(\w*)\n(.*?)^```$")
_PROGRESS = re.compile(r"(?m)^[a-z ]+: [\d,]+( of [\d,]+ \(\d+%\))?\n")


def is_as_printed(printed, output):
    lines = (
        r"(.*\n)*" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in printed.splitlines()
    )
    return re.fullmatch("".join(lines), _PROGRESS.sub("", output)) is not None


def follow(page, commands):
    """`commands` is the folder that has `oddic` and `python`. Gives the number of steps checked."""
    environment = {**os.environ, "PATH": f"{commands}{os.pathsep}{os.environ['PATH']}"}
    environment["PYTHONUNBUFFERED"] = "1"
    steps, program, printed, end, last = 0, "", "", 0, None

    def check(command, expected):
        ended = subprocess.run(
            command,
            shell=True,
            env=environment,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert is_as_printed(expected, ended.stdout), f"$ {command}\n{ended.stdout}"
        assert ended.returncode == 0 or "error: " in expected

    for block in _BLOCK.finditer(page):
        (language, text), before, end = block.groups(), page[end : block.start()], block.end()
        if name := re.search(r"`([\w-]+\.\w+)`:\s*\Z", before):
            Path(name[1]).write_text(text)
        elif language == "console":
            for step in re.split(r"(?m)^\$ ", text)[1:]:
                check(*step.split("\n", 1))
                steps += 1
        elif language == "python":
            program += text
        elif language == "text" and last == "python" and not before.strip():
            printed += text
        last = language
    if program:
        Path("page.py").write_text(program)
        check("python page.py", printed)
    return steps + bool(program)
