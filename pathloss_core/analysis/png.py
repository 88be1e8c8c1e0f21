"""A figure as PNG. Pillow tries five filters on each row, which takes longer than the drawing and
gives a larger file for line art than no filter at all."""

import io
import struct
import zlib
from typing import Any

import numpy as np
from matplotlib.figure import Figure

_INCH_M = 0.0254
_COLOUR_TYPES = {3: 2, 4: 6}  # by the number of channels
_COMPRESSION_LEVEL = 4  # the higher ones gain 5 %


class _Pixels(io.BytesIO):
    """Takes matplotlib's buffer with its shape."""

    def write(self, buffer: Any) -> int:
        self.rgba = np.asarray(buffer)
        return self.rgba.size


def as_png(figure: Figure, dpi: int) -> bytes:
    drawn = _Pixels()
    figure.savefig(drawn, format="rgba", dpi=dpi)
    height, width, _ = drawn.rgba.shape
    channels = 3 if drawn.rgba[..., 3].min() == 255 else 4
    rows = np.zeros((height, 1 + width * channels), np.uint8)  # each opens with its filter, 0
    for channel in range(channels):
        rows[:, 1 + channel :: channels] = drawn.rgba[..., channel]
    per_m = round(dpi / _INCH_M)
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, _COLOUR_TYPES[channels], 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_m, per_m, 1),
        b"IDAT" + zlib.compress(rows.data, _COMPRESSION_LEVEL),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
