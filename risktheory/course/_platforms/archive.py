"""Unpacking a zip archive that nobody has vouched for."""

import itertools
import lzma
import os
import re
import shutil
import time
import unicodedata
import zlib
from contextlib import suppress
from pathlib import Path
from zipfile import BadZipFile, ZipFile, ZipInfo

from risktheory._installation import CommandError

_UTF8_FLAG, _PASSWORD_FLAG = 0x800, 0x1
_DAMAGE = (BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, UnicodeError)


def unpack(archive: Path, folder: Path, *, max_files: int, max_megabytes: int) -> None:
    """Write the archive's entries into `folder` as plain files, with their times."""
    try:
        with ZipFile(archive) as contents:
            entries = contents.infolist()
            _require_sound(archive, entries, max_files, max_megabytes)
            paths = [folder.joinpath(*_parts(archive, entry)) for entry in entries]
            folder.mkdir(parents=True, exist_ok=True)
            for entry, path in zip(entries, paths, strict=True):
                if entry.filename.endswith(("/", "\\")) or path == folder:
                    path.mkdir(parents=True, exist_ok=True)
                else:
                    _extract(contents, entry, free_name(path))
    except (*_DAMAGE, FileExistsError, NotADirectoryError) as error:
        raise CommandError(f"{archive.name} is damaged or is not a zip archive ({error})") from None


def free_name(path: Path) -> Path:
    """Return `path`, or if that is taken the first free one of "name (1)", "name (2)" ..."""
    numbered = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(1))
    return next(name for name in itertools.chain([path], numbered) if not name.exists())


def _require_sound(archive: Path, entries: list[ZipInfo], max_files: int, megabytes: int) -> None:
    if len(entries) > max_files:
        raise CommandError(f"{archive.name} has {len(entries)} entries: the limit is {max_files}")
    # zipfile never reads more of an entry than the size that it declares.
    if (size := sum(entry.file_size for entry in entries) / 2**20) > megabytes:
        raise CommandError(f"{archive.name} unpacks to {size:.0f} MB: the limit is {megabytes} MB")
    if any(entry.flag_bits & _PASSWORD_FLAG for entry in entries):
        raise CommandError(f"{archive.name} needs a password: unpack it yourself")


def _parts(archive: Path, entry: ZipInfo) -> list[str]:
    """Split an entry's name into names that every system can store."""
    name = entry.filename
    if not entry.flag_bits & _UTF8_FLAG:  # many programs write UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", name))
    if re.match(r"[/\\]|[A-Za-z]:[/\\]", name) or ".." in parts:
        raise CommandError(f"{archive.name} has an entry that leads out of its folder: {name!r}")
    return [_storable(part) for part in parts if part not in ("", ".")]


def _storable(name: str) -> str:
    name = re.sub(r'[\x00-\x1f<>:"|?*]|[. ]$', "_", name)
    if len(name.encode()) > 240:
        name = name.encode()[:200].decode(errors="ignore") + name[-8:]
    return name


def _extract(contents: ZipFile, entry: ZipInfo, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with contents.open(entry) as source, path.open("wb") as target:
        shutil.copyfileobj(source, target)
    modified = time.mktime((*entry.date_time, 0, 0, -1))
    os.utime(path, (modified, modified))
