"""From paths, folders, zips and gzip to plain files, within the size limit."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from solver.formats.parsers.foreign import refusal_by_name
from solver.formats.report import FileFault, InvalidFiles, Report, listed
from solver.model.faults import shortened
from solver.model.limits import Limits

MOST_FILES = 1000
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
ARCHIVE_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)

_MOST_LAYERS = 3
_DATA = re.compile(
    r"\.(csv|tsv|tab|txt|xls[xmb]?|ods|(geo)?json|tntp|dow|dat|stp|gr|att|net|graphml|omx|"
    r"mtx|fma|(geo)?parquet|km[lz]|osm|pbf|gdbtabl[ex]|(gpkg|sqlite)(-wal)?|fgb|sh[px]|dbf|prj|cpg)(\.gz)?$",
    re.IGNORECASE,
)
_WORKBOOK_PARTS = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
_AEQUILIBRAE_PROJECT = "project_database.sqlite"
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
    for path in dict.fromkeys(part for given in paths for part in _with_its_parts(given)):
        try:
            folder = path.resolve().name if path.is_dir() else None
            for member in [path] if folder is None else _folder_members(path):
                with member.open("rb") as stream:
                    files.append(File(member.as_posix(), stream.read(room + 1), folder))
                room -= len(files[-1].data)
                if room < 0:
                    report.stop(_too_large(report), str(member), code="past_limit")
        except OSError as error:
            report.stop(
                f"cannot be read: {(error.strerror or str(error)).lower()}", str(error.filename or path)
            )
    return files


def _with_its_parts(path: Path) -> list[Path]:
    suffixes = SHAPEFILE_PARTS[1:] if path.suffix.lower() == ".shp" else ()
    parts = [path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix) for suffix in suffixes]
    return [path, *filter(os.path.isfile, [*parts, Path(f"{path}-wal")])]


def _folder_members(folder: Path) -> list[Path]:
    found: list[str] = []
    for pattern in ("*", "*/*", "*/*/*"):
        for paths in (
            folder.glob(pattern),
            *(folder.glob(pattern[:-1] + inner) for inner in ("matrices/*.omx", "*.gdb/*")),
        ):
            found += (path.relative_to(folder).as_posix() for path in paths if path.is_file())
        if names := _data_files(set(found)):
            return [folder / name for name in names]
    cause = refusal_by_name(folder.name, *found) or "this folder holds no data files (such as .csv or .gpkg)"
    raise InvalidFiles([FileFault(cause, str(folder))])


def _data_files(names: Iterable[str]) -> list[str]:
    """Those nearest the top: subfolders beside them hold other versions or outputs."""
    data = sorted(name for name in names if _DATA.search(name) and not _NOT_DATA.search(name))
    # A file geodatabase is a folder that stands for one file.
    depths = [name.count("/") - name.lower().count(".gdb/") for name in data]
    top = min(depths, default=0)
    nearest = [name for name, depth in zip(data, depths, strict=True) if depth == top]
    for project in (name for name in nearest if PurePosixPath(name).name == _AEQUILIBRAE_PROJECT):
        matrices = project.removesuffix(_AEQUILIBRAE_PROJECT) + "matrices/"
        nearest = [name for name in nearest if name == project or not name.endswith(".sqlite")]
        return nearest + [name for name in data if name.startswith(matrices) and name.endswith(".omx")]
    return nearest


def workbook_format(file: File) -> str | None:
    """Once files are unpacked, any zip among them is a workbook."""
    if not file.data.startswith(b"PK\x03\x04"):
        return "xls" if file.data.startswith(b"\xd0\xcf\x11\xe0") and file.suffix != ".doc" else None
    with zipfile.ZipFile(io.BytesIO(file.data)) as archive:
        parts = {name.replace("\\", "/") for name in archive.namelist()}
    return next(name for part, name in _WORKBOOK_PARTS.items() if part in parts)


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
            self._report.stop(
                f"there are more than {MOST_FILES:,} files: give only the network's",
                file.name,
                code="past_limit",
            )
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
        is_workbook = not entries.keys().isdisjoint(_WORKBOOK_PARTS)
        names = list(entries) if is_workbook else _data_files(entries)
        if not names:
            held = f", only {listed(entries)}" if entries else ""
            cause = f"this zip holds no data files (such as .csv or .gpkg){held}"
            self._report.stop(refusal_by_name(file.name) or refusal_by_name(*entries) or cause, file.name)
        if len(entries) < len(archive.infolist()):
            self._report.stop("this zip holds two files of one name: pack it again", file.name)
        self._spend(sum(entries[name].file_size for name in names), file)
        # A KMZ stands for its KML, which the user has then named.
        folder = file.folder if file.suffix == ".kmz" else file.stem
        members = [File(f"{file.name}/{name}", _extract(archive, entries[name]), folder) for name in names]
        return None if is_workbook else members

    def _spend(self, size: int, file: File) -> None:
        self._room -= size
        if self._room < 0:
            self._report.stop(_too_large(self._report), file.name, code="past_limit")


def _extract(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    """Never inflates past the stated size; an entry that holds more fails its checksum."""
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise NotImplementedError("zipfile inflates other methods without a bound")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)
