import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest

from bbeda_core import load_run
from bbeda_core.cli import COMMANDS, main
from tests.servers import BBEDA

SHOP = "Job,Cięcie,Klej\nŁódź,1,2\nЩит,3,1\nC,2,2\n"
SMALL = "--runs 2 --chromosomes 200"
WORDS = {
    "solve": f"solve Łódź.csv {SMALL} --save out.bbeda",
    "instances": "instances show Łódź.csv",
    "sweep": f"sweep Łódź.csv --vary population=10,20 {SMALL} --workers 1",
    "tune": f"tune Łódź.csv --trials 2 --retests 2 {SMALL} --workers 1",
    "compare": f"compare Łódź.csv --settings paper eda {SMALL} --workers 1 --export out",
}


class FullDisk(io.RawIOBase):
    def writable(self):
        return True

    def write(self, data):
        if not self.closed and not getattr(self, "failed", False):
            self.failed = True
            raise OSError(errno.ENOSPC, "No space left on device")
        return len(data)


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("Łódź.csv").write_text(SHOP, encoding="utf-8")


def redirected(monkeypatch, words, encoding):
    output = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(io.BytesIO(), encoding))
    assert main(words.split()) == 0
    return output.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("command", WORDS)
@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", r"\u0141ód\u017a"), ("cp1251", r"\u0141\xf3d\u017a")]
)
def test_a_code_page_shows_the_letters_it_lacks_by_code(command, encoding, name, monkeypatch):
    assert name in redirected(monkeypatch, WORDS[command], encoding)


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_our_own_signs_need_no_codes(command, monkeypatch):
    assert "\\" not in redirected(monkeypatch, f"{command} --help", "ascii")


@pytest.mark.parametrize("command", ["solve", "compare"])
@pytest.mark.parametrize("cause", ["No space left on device", "it is closed"])
def test_files_are_written_when_the_output_is_lost(command, cause, monkeypatch, capsys):
    full = io.TextIOWrapper(FullDisk(), "utf-8", write_through=True)
    monkeypatch.setattr(sys, "stdout", None if "closed" in cause else full)
    assert main(WORDS[command].split()) == 1
    assert capsys.readouterr().err.endswith(f"Cannot write to standard output: {cause}.\n")
    assert Path("out.bbeda" if command == "solve" else "out/runs.csv").stat().st_size


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_real_full_disk_gets_one_line_and_a_reader_that_left_none():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*BBEDA, "--help"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "No space" in done.stderr

    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*BBEDA, *WORDS["solve"].split()], stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == 0 and "Łódź" in load_run("out.bbeda").instance.job_names


@pytest.mark.parametrize(
    "words",
    [
        "solve Łódź.csv --save Łódź.csv",
        "solve runs.csv --save folder/../Łódź.csv",
        "solve ~/Łódź.csv --save Łódź.csv",
        "sweep ta001 Łódź.csv --vary block_size --study runs.csv",
        "tune Łódź.csv --study Łódź.csv",
        "compare runs.csv --export .",
        "reproduce 1 --study folder/runs.csv --export folder",
    ],
)
def test_no_output_goes_over_an_input(words, tmp_path, monkeypatch, capsys):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    Path("folder").mkdir()
    os.link("Łódź.csv", "runs.csv")
    assert main(words.split()) == 2
    assert "would write over" in capsys.readouterr().err
    assert Path("runs.csv").read_text("utf-8") == Path("Łódź.csv").read_text("utf-8") == SHOP


def test_no_exported_table_goes_over_an_input(capsys):
    assert main(WORDS["compare"].split()) == 0
    table = max(path for path in Path("out").glob("*.csv") if path.name != "runs.csv")
    table.write_text(SHOP, encoding="utf-8")
    assert main(WORDS["compare"].replace("Łódź.csv", table.as_posix()).split()) == 2
    assert "would write over" in capsys.readouterr().err and table.read_text("utf-8") == SHOP
