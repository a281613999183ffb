"""Attached files that are photographs. One is always drawn anew, so that nothing but its pixels is passed on."""

from io import BytesIO

from PIL import Image, ImageOps

ENDINGS = (".jpg", ".jpeg", ".jfif", ".png", ".gif", ".webp", ".bmp", ".tif", ".tiff")
_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP", "TIFF")
_MOST_PIXELS = 80_000_000
_BROKEN = (OSError, ValueError, SyntaxError, EOFError, Image.DecompressionBombError, Image.DecompressionBombWarning)


def is_photograph(data: bytes) -> bool:
    """By its start, whatever its name."""
    try:
        return _opened(data) is not None
    except _BROKEN:
        return False


def as_jpeg(data: bytes, side: int) -> bytes | None:
    """Upright, and at most `side` pixels each way. None where it is no whole image."""
    try:
        if (image := _opened(data)) is None:
            return None
        image.draft("RGB", (side, side))
        image = ImageOps.exif_transpose(image) or image
        if image.mode.startswith("I;16"):  # a microscope's greys would be clipped to white
            image = image.convert("I").point(lambda grey: grey * (1 / 256))
        image = image.convert("RGBA")
        image.thumbnail((side, side))
        paper, out = Image.new("RGB", image.size, "white"), BytesIO()
        paper.paste(image, mask=image)
        paper.save(out, "JPEG", quality=88)
    except _BROKEN:
        return None
    return out.getvalue()


def _opened(data: bytes) -> Image.Image | None:
    image = Image.open(BytesIO(data), formats=_FORMATS)
    return image if image.width * image.height <= _MOST_PIXELS else None
