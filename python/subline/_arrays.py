"""Arrays of any type and layout, checked and made into what the library takes."""

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Pixels = tuple[tuple[int, int], NDArray[Any]]


def numbers(name: str, value: ArrayLike) -> NDArray[Any]:
    """The value as an array of finite numbers, in its own type."""
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    # Single precision must hold them, and NaN fails either test.
    if array.dtype.kind == "f" and array.size and not (float(array.min()) > -3e38 and float(array.max()) < 3e38):
        raise ValueError(f"{name} must be finite, with no NaN")
    return array


def shaped(name: str, value: ArrayLike, rows: int | None, columns: int) -> Floats:
    """The value as a table of that many columns, and rows if they are given."""
    array = numbers(name, value)
    if array.ndim != 2 or array.shape[1] != columns or rows not in (None, len(array)):
        raise ValueError(f"{name} must have the shape ({'N' if rows is None else rows}, {columns}), not {array.shape}")
    return array.astype(np.float64, copy=False)


def matrix(name: str, value: ArrayLike) -> Floats:
    """A 4x4 matrix without perspective, from that or its first three rows."""
    array = numbers(name, value)
    if array.shape == (3, 4):
        array = np.vstack([array, [0, 0, 0, 1]])
    array = shaped(name, array, 4, 4)
    if np.abs(array[3] - [0, 0, 0, 1]).max() > 1e-6:
        raise ValueError(f"the last row of {name} must be (0, 0, 0, 1): it multiplies column vectors")
    return np.vstack([array[:3], [0.0, 0.0, 0.0, 1.0]])


def indices(value: ArrayLike, count: int) -> NDArray[np.uint32]:
    """Rows of 2, 3 or 4 indices into that many vertices."""
    array = numbers("faces", value)
    if array.ndim != 2 or array.shape[1] not in (2, 3, 4) or not len(array):
        raise ValueError(f"faces must have the shape (N, 3), (N, 4) or for lines (N, 2), not {array.shape}")
    if array.dtype.kind == "b" or (array.dtype.kind == "f" and (array != np.floor(array)).any()):
        raise ValueError("faces must hold whole numbers")
    low, high = int(array.min()), int(array.max())
    if low < 0 or high >= count:
        raise ValueError(f"faces refer to vertex {low if low < 0 else high}, but there are only 0 to {count - 1}")
    return array.astype(np.uint32)


def levels(name: str, value: ArrayLike) -> NDArray[Any]:
    """Colour values from 0 to 1: floats as they are, `uint16` over 65535, and other integers over 255."""
    array = numbers(name, value)
    is_wide = array.dtype.kind == "u" and array.dtype.itemsize == 2
    top = 1 if array.dtype.kind in "bf" else 65535 if is_wide else 255
    # Resampling leaves floats a little beyond their range.
    if array.size and (float(array.min()) < -1e-3 or float(array.max()) > top + 1e-3):
        raise ValueError(f"{name} of the type {array.dtype} must be from 0 to {top}")
    return np.clip(array / np.float32(top), 0, 1)


def light(srgb: NDArray[Any]) -> NDArray[Any]:
    """The linear light of sRGB values."""
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def _rgba(name: str, array: NDArray[Any], opaque: int) -> NDArray[Any]:
    if array.ndim not in (2, 3) or not array.size or (array.ndim == 3 and array.shape[2] > 4):
        raise ValueError(f"{name} must have the shape (H, W), (H, W, 3) or (H, W, 4), not {array.shape}")
    array = np.atleast_3d(array)
    rgba = np.full((*array.shape[:2], 4), opaque, array.dtype)
    rgba[..., :3] = array[..., :3] if array.shape[2] > 2 else array[..., :1]
    if array.shape[2] in (2, 4):
        rgba[..., 3] = array[..., -1]
    return rgba


def srgb8(name: str, value: Any) -> NDArray[np.uint8]:
    """An array or a Pillow image as 8-bit RGBA."""
    if hasattr(value, "convert") and not value.mode.startswith("I;16"):
        value = value.convert("RGBA")
    array = np.asarray(value)
    if array.dtype != np.uint8:
        array = np.rint(levels(name, array) * 255.0).astype(np.uint8)
    return _rgba(name, array, 255)


def radiance(name: str, value: ArrayLike) -> NDArray[np.float32]:
    """Linear light as RGBA."""
    return _rgba(name, numbers(name, value).astype(np.float32), 1)


def pixels(rgba: NDArray[Any]) -> Pixels:
    """What `srgb8` or `radiance` gave, for the library."""
    return (rgba.shape[1], rgba.shape[0]), rgba.ravel()


def png(rgba: NDArray[np.uint8], effort: int) -> bytes:
    """A PNG file in memory. With an effort of 0 it is only a copy."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    height, width = rgba.shape[:2]
    rows = np.pad(rgba.reshape(height, -1), ((0, 0), (1, 0)))
    head = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, [head, b"IDAT" + zlib.compress(rows.tobytes(), effort), b"IEND"]))


def singles(array: NDArray[Any] | None) -> Singles:
    """The array in single precision, row after row."""
    return np.empty(0, np.float32) if array is None else np.require(array, np.float32, ["C", "A"]).ravel()
