"""Installing poboa as a user would, outside the checkout."""

import os
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).parents[2]


def run(*command, cwd, **variables):
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("POBOA_", "PYTHONPATH"))}
    process = subprocess.run(command, cwd=cwd, env=environment | variables, capture_output=True, encoding="utf-8")
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def install(folder, *arguments):
    """A new environment with the package in it. Returns its `poboa` command."""
    venv.create(folder / "env", symlinks=True)
    scripts = folder / "env" / "bin"
    run(sys.executable, "-m", "pip", "--python", scripts / "python", "install", "--quiet", *arguments, cwd=folder)
    return scripts / "poboa"


def install_wheel(folder):
    """Returns its `poboa` command, and the folder of its packages."""
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT, cwd=folder)
    poboa = install(folder, "--no-deps", "--no-index", *folder.glob("*.whl"))
    # The dependencies are borrowed from this environment, which spares the network. Its own poboa is not.
    [packages] = (folder / "env").glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return poboa, packages
