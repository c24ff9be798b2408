"""The driver of `subline[cpu]`. The loader is kept from the system's drivers by naming one that is not there."""

import importlib.util
import subprocess
import sys

import numpy as np
import pytest
from conftest import command, picture

import subline

needs_wheel = pytest.mark.skipif(
    importlib.util.find_spec("subline_cpu") is None, reason="subline_cpu is built on Debian and Ubuntu only"
)
DRAW = "import subline; subline.render('ship.glb', size=(32, 24)).save('a.png');"
IS_MAPPED = "print('subline_cpu/lib/libvulkan_lvp.so' in open('/proc/self/maps').read())"


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300, check=False)


def hide_drivers(monkeypatch):
    for name in ("VK_DRIVER_FILES", "VK_ICD_FILENAMES"):
        monkeypatch.setenv(name, "none.json")


@needs_wheel
def test_it_is_used_only_where_there_is_no_adapter(monkeypatch):
    assert subline.adapters() and python(DRAW + IS_MAPPED).stdout == "False\n"
    hide_drivers(monkeypatch)
    done = python(DRAW + IS_MAPPED)
    assert (done.returncode, done.stdout, done.stderr) == (0, "True\n", "")
    command("render ship.glb --size 32x24 -o b.png")
    assert np.array_equal(picture("a.png"), picture("b.png")) and len(np.unique(picture("a.png"))) > 20


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have adapters that are not Vulkan's")
def test_without_it_the_error_names_both_ways(monkeypatch):
    hide_drivers(monkeypatch)
    last = python("import sys; sys.modules['subline_cpu'] = None;" + DRAW).stderr.splitlines()[-1]
    assert last.startswith("subline.Error") and "mesa-vulkan-drivers" in last and "subline[cpu]" in last
