"""From paths, folders, zips and gzip to plain files, within the size limit."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from solver.formats.report import FileFault, InvalidFiles, Report, listed
from solver.model.faults import shortened
from solver.model.limits import Limits

MOST_FILES = 1000
ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)

_MOST_LAYERS = 3
_DATA = re.compile(r"\.(csv|tsv|tab|txt|xls[xm]|(geo)?json|tntp|dow|dat|stp|gr)(\.gz)?$", re.IGNORECASE)
_NOT_DATA = re.compile(r"(^|/)(\.[^./]|~\$|__MACOSX/|(readme|licen[sc]e|copying)[^/]*$)", re.IGNORECASE)


class File(NamedTuple):
    name: str
    data: bytes
    folder: str | None = None
    """The folder or zip that it was found in; None for a file that the user named."""

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name.lower().removesuffix(".gz")).suffix

    @property
    def stem(self) -> str:
        return PurePosixPath(re.sub(r"(?i)\.gz$", "", self.name)).stem


def files_at(paths: Iterable[Path], limits: Limits | None = None) -> list[File]:
    """Load files, and the data files of folders, or raise `InvalidFiles`."""
    report, files = Report(limits or Limits()), []
    room = report.limits.file_bytes
    for path in dict.fromkeys(paths):
        try:
            folder = path.resolve().name if path.is_dir() else None
            for member in [path] if folder is None else _folder_members(path):
                with member.open("rb") as stream:
                    files.append(File(member.as_posix(), stream.read(room + 1), folder))
                room -= len(files[-1].data)
                if room < 0:
                    report.stop(_too_large(report), str(member))
        except OSError as error:
            report.stop(
                f"cannot be read: {(error.strerror or str(error)).lower()}", str(error.filename or path)
            )
    return files


def _folder_members(folder: Path) -> list[Path]:
    for pattern in ("*", "*/*", "*/*/*"):
        found = (path.relative_to(folder).as_posix() for path in folder.glob(pattern) if path.is_file())
        if names := _data_files(found):
            return [folder / name for name in names]
    raise InvalidFiles([FileFault("this folder holds no data files (such as .csv or .geojson)", str(folder))])


def _data_files(names: Iterable[str]) -> list[str]:
    """Those nearest the top: subfolders beside them hold other versions or outputs."""
    data = sorted(name for name in names if _DATA.search(name) and not _NOT_DATA.search(name))
    top = min((name.count("/") for name in data), default=0)
    return [name for name in data if name.count("/") == top]


def unpack(files: Sequence[File], report: Report) -> list[File]:
    """Open every zip and gzip. Workbooks stay whole, but count at their unpacked size."""
    unpacker = _Unpacker(report)
    return [plain for file in files for plain in unpacker.open(file, _MOST_LAYERS)]


def _too_large(report: Report) -> str:
    most = report.limits.file_bytes
    size = f"{most / 2**20:,.0f} MiB" if most >= 2**20 else f"{most:,} bytes"
    return f"unpacked, the files are past the limit of {size}"


class _Unpacker:
    def __init__(self, report: Report) -> None:
        self._report, self._room, self._files = report, report.limits.file_bytes, 0

    def open(self, file: File, layers: int) -> Iterator[File]:
        file = file._replace(name=shortened(file.name, 300))
        self._files += 1
        if self._files > MOST_FILES:
            self._report.stop(f"there are more than {MOST_FILES:,} files: give only the network's", file.name)
        if not file.data.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            self._spend(len(file.data), file)
            yield file
            return
        if not layers:
            self._report.stop("archives are nested too deeply: unpack it first", file.name)
        members = self._members(file)
        if members is None:
            yield file
        for member in members or ():
            self._room += len(member.data)  # It is counted again as it is opened.
            yield from self.open(member, layers - 1)

    def _members(self, file: File) -> list[File] | None:
        try:
            if file.data.startswith(b"PK"):
                with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
                    return self._zip_members(file, archive)
            data = gzip.GzipFile(fileobj=io.BytesIO(file.data)).read(self._room + 1)
        except InvalidFiles:
            raise
        except NotImplementedError:
            self._report.stop("this zip's compression is not read: pack it with plain deflate", file.name)
        except ARCHIVE_ERRORS:
            self._report.stop("this archive is damaged, cut short or locked by a password", file.name)
        self._spend(len(data), file)
        return [file._replace(data=data)]

    def _zip_members(self, file: File, archive: zipfile.ZipFile) -> list[File] | None:
        entries = {entry.filename.replace("\\", "/"): entry for entry in archive.infolist()}
        if "content.xml" in entries or "xl/workbook.bin" in entries:
            self._report.stop("this kind of workbook is not read: save it as .xlsx or CSV", file.name)
        is_workbook = "xl/workbook.xml" in entries
        names = list(entries) if is_workbook else _data_files(entries)
        if not names:
            held = f", only {listed(entries)}" if entries else ""
            self._report.stop(f"this zip holds no data files (such as .csv or .geojson){held}", file.name)
        if len(entries) < len(archive.infolist()):
            self._report.stop("this zip holds two files of one name: pack it again", file.name)
        self._spend(sum(entries[name].file_size for name in names), file)
        members = [File(f"{file.name}/{name}", _extract(archive, entries[name]), file.stem) for name in names]
        return None if is_workbook else members

    def _spend(self, size: int, file: File) -> None:
        self._room -= size
        if self._room < 0:
            self._report.stop(_too_large(self._report), file.name)


def _extract(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never inflates past the stated size; an entry that holds more fails its checksum."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError("zipfile inflates other methods without a bound")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)
