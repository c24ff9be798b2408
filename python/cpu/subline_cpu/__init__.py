"""Mesa's lavapipe and the Vulkan loader, for machines that have neither. `subline` turns to them by itself."""

import ctypes
import os

_HERE = os.path.dirname(os.path.abspath(__file__))


def activate() -> None:
    """Makes this driver the one that the process finds.

    Raises:
        OSError: If the system's C or C++ library is too old for it.
    """
    # Loaded first, since the loader would say nothing of a failure. They are never unloaded.
    ctypes.CDLL(os.path.join(_HERE, "lib", "libvulkan_lvp.so"))
    # Whoever asks for a library of this name gets the one that is already there.
    ctypes.CDLL(os.path.join(_HERE, "lib", "libvulkan.so.1"))
    os.environ["VK_DRIVER_FILES"] = os.environ["VK_ICD_FILENAMES"] = os.path.join(_HERE, "lavapipe.json")
