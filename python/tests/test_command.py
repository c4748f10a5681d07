"""The `synz` command that the wheel installs."""

import signal
import subprocess
import sys

import synz
from support import COMMAND, LOG, SMALL, command


def test_pipes_and_statuses() -> None:
    assert command("-d", feed=command("-1", feed=LOG)) == LOG
    assert command("--version").split() == [b"synz", synz.__version__.encode()]
    command("-d", feed=b"no archive", status=1)
    command("--no-such-flag", status=2)


def test_as_a_module_without_the_extras() -> None:
    script = "import sys, runpy; sys.modules['fsspec'] = None\n"
    script += "runpy.run_module('synz', run_name='__main__')"
    ran = subprocess.run([sys.executable, "-c", script, "-1"], input=LOG, capture_output=True)
    assert synz.decompress(ran.stdout) == LOG


def test_ctrl_c_ends_it() -> None:
    with subprocess.Popen(
        [COMMAND, "-dc", "-T1"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        child.stdin.write(synz.compress(LOG, **SMALL) * 4)
        child.stdin.flush()
        assert child.stdout.read(1) == b"{"
        child.send_signal(signal.SIGINT)
        assert child.wait() == -signal.SIGINT
