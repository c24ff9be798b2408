"""Finding a driver, and leaving it safely."""

import atexit
import importlib
import importlib.util
import os
import sys
import time

from . import _native

_is_prepared = False


def prepare() -> None:
    """Keeps Mesa quiet, and where there is no adapter turns to the driver of `subline[cpu]`."""
    global _is_prepared
    if _is_prepared:
        return
    has_desktop = os.path.isabs(os.environ.get("XDG_RUNTIME_DIR", ""))
    if not has_desktop and not any(name in os.environ for name in ("MESA_VK_DEVICE_SELECT", "DRI_PRIME")):
        # Mesa's layer would ask the desktop for its GPU, and print an error.
        os.environ["NODEVICE_SELECT"] = "1"
    if importlib.util.find_spec("subline_cpu") and not _native.adapter_names():
        try:
            importlib.import_module("subline_cpu").activate()
        except OSError as error:
            raise _native.Error(f"there is no adapter, and the driver of subline[cpu] does not load: {error}") from None
    _is_prepared = True


def adapters() -> list[str]:
    """The names of the adapters that `Renderer(adapter=...)` can choose, the preferred one first."""
    prepare()
    return _native.adapter_names()


@atexit.register
def _let_work_end() -> None:
    """A frame that Ctrl-C has left behind would crash in the driver's exit handlers."""
    # An interrupt that nobody caught ends Python by its signal, without those.
    if not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
        while _native.is_busy():
            time.sleep(0.002)
