"""Threads, processes, signals and silence."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import CORNERS, card, columns, front

#: Only against a hang.
PATIENCE = 300


def python(code):
    """What a script prints. It must end well, and print no error."""
    Path("script.py").write_text("import subline\n" + code)
    bare = {name: value for name, value in os.environ.items() if name not in ("XDG_RUNTIME_DIR", "NODEVICE_SELECT")}
    done = subprocess.run(
        [sys.executable, "script.py"], env=bare, capture_output=True, text=True, timeout=PATIENCE, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_a_clean_run_prints_nothing():
    assert python("subline.render('ship.glb', size=(16, 16)).save('a.png')") == ""


def test_threads_share_a_renderer():
    def draw(shift):
        scene = card()
        front(scene)
        scene.set_vertices(CORNERS + [shift / 4, 0, 0])
        return columns(front(scene))

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(draw, range(-4, 5))) == [(4 + shift, 12 + shift) for shift in range(-4, 5)]


WORKERS = """
import multiprocessing

def draw(_=None):
    try:
        return subline.render("ship.glb", size=(16, 8))
    except subline.Error as error:
        return error

if __name__ == "__main__":
    for method in ("fork", "spawn", "fork"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            theirs = pool.apply(draw)
        print(theirs if isinstance(theirs, subline.Error) else (theirs.color == draw().color).all())
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system has no fork")
def test_workers_draw_or_say_why_not():
    early, spawned, late = python(
        "import warnings; warnings.simplefilter('ignore', DeprecationWarning)" + WORKERS
    ).splitlines()
    assert (early, spawned) == ("True", "True") and "spawn" in late


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system has no fork")
def test_a_forked_child_can_drop_what_it_inherits():
    code = """
import os, sys, warnings
warnings.simplefilter("ignore", DeprecationWarning)
renderer = subline.Renderer()
frames = renderer.frames("ship.glb", size=(16, 8), turntable=3)
next(frames)
if os.fork() == 0:
    try:
        next(frames)
    except subline.Error:
        del renderer, frames
        sys.exit(7)
print(os.waitstatus_to_exitcode(os.wait()[1]), len(list(frames)))
"""
    assert python(code) == "7 2\n"


def test_ctrl_c_ends_the_wait_and_spoils_nothing():
    # The signal comes from a thread that needs the GIL, once the frame is under way.
    code = """
import signal, threading, time
# A shell starts a job in the background with the signal ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
scene, renderer = subline.load("ship.glb"), subline.Renderer()
before = renderer.render(scene, size=(16, 8))

def interrupt():
    while not subline._native.is_busy():
        time.sleep(0.001)
    signal.raise_signal(signal.SIGINT)

for is_last in (False, True):
    while subline._native.is_busy():
        time.sleep(0.001)
    threading.Thread(target=interrupt).start()
    try:
        renderer.render(scene, size=(2400, 2400))
    except KeyboardInterrupt:
        print(subline._native.is_busy())
    if not is_last:
        print((renderer.render(scene, size=(16, 8)).color == before.color).all())
"""
    assert python(code) == "True\nTrue\nTrue\n"
