"""Where a file or a folder is: at a path on this machine, or at an address such as s3://bucket/model.ifc."""

from __future__ import annotations

import os
import re
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field
from typing import IO, Any
from urllib.parse import unquote

from ifcj.model.errors import IfcjError, UsageError
from ifcj.model.extras import import_extra

# One letter before the colon is a Windows drive. fsspec chains file systems with `::`.
_ADDRESS = re.compile(r"(?:[A-Za-z][\w+.-]+::)*[A-Za-z][\w+.-]+://")
_TEMPORARY_SUFFIX = ".ifcj-tmp"
_MOST_LINKS = 40
_WEB = re.compile(r"(?:^|::)(https?)://", re.IGNORECASE)
# A pasted password may hold a slash or an @. A user alone is a token on the web, but on Azure it is the container.
_LOGIN = re.compile(r"(?<=://)[^/:?]*:(?!:|\d+[/?])(?:[^/]*|[^@]*)@|(?:(?<=http://)|(?<=https://))[^/?]*@", re.I)
_WEB_QUERY = re.compile(r"(https?://[^?\n]*)\?.*", re.IGNORECASE)
_SAME_STORE = {"s3a": "s3", "gcs": "gs", "az": "abfs", "abfss": "abfs"}
# In these stores an object appears only once its upload is complete.
_OBJECT_STORES = frozenset({"s3", "s3a", "gs", "gcs", "az", "abfs", "abfss", "adl", "oci", "oss", "hf"})


class Location(ABC):
    """A file or a folder, which messages call `name`. What fails raises OSError. It survives pickling."""

    name: str

    def __str__(self) -> str:
        return self.name

    @property
    def file_name(self) -> str:
        return os.path.basename(self.name)

    @property
    def in_memory(self) -> bool:
        """Whether it exists in this process only."""
        return self.name.startswith("memory://")

    @abstractmethod
    def key(self) -> str:
        """The same for two spellings of one location. The keys under a folder begin with its key and a slash."""

    @abstractmethod
    def portable(self) -> Location:
        """The same location, to be found from any working directory."""

    @abstractmethod
    def child(self, relative: str) -> Location: ...

    @abstractmethod
    def is_folder(self) -> bool: ...

    @abstractmethod
    def files(self, enter: Callable[[str], bool]) -> Iterator[str]:
        """The relative path of each file under a folder, in those subfolders whose names `enter` accepts."""

    @abstractmethod
    def matches(self) -> list[Location]:
        """What the location stands for if its `*` and `?` are wildcards. Brackets are not."""

    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def modified(self) -> float: ...

    @abstractmethod
    def reading(self) -> AbstractContextManager[IO[bytes]]: ...

    @abstractmethod
    def replacing(self) -> AbstractContextManager[IO[bytes]]:
        """A stream whose content becomes the file only if the block ends well."""

    @abstractmethod
    def make_parent(self) -> None: ...


def locate(place: str | os.PathLike[str] | Location) -> Location:
    """What a caller named. Only text can be an address: a name that ifcj found in a folder never comes here."""
    if isinstance(place, Location):
        return place
    text = os.fsdecode(place)
    if not isinstance(place, str) or not _ADDRESS.match(text):
        return Local(text, text)
    if text.lower().startswith("file://"):
        path = _path_in(text)
        return Local(path, path)
    return Remote(without_secrets(text), text)


def _path_in(address: str) -> str:
    """The path of a file:// address. On Windows it may name a drive, or a server."""
    path = re.sub(r"(?i)^localhost(?=/)", "", unquote(address[len("file://") :], errors="surrogateescape"))
    if sys.platform == "win32" and re.match(r"[\w-][\w.-]+/", path):
        return f"//{path}"
    return re.sub(r"^/(?=[A-Za-z]:)", "", path)


def without_secrets(address: str) -> str:
    """A password or a signature must not get into messages, reports and tables."""
    return _WEB_QUERY.sub(r"\1", _LOGIN.sub("", address))


def location_of(anything: object) -> Location | None:
    """None for what is no path and no address, such as a stream."""
    return locate(anything) if isinstance(anything, str | os.PathLike | Location) else None


@dataclass(frozen=True, slots=True)
class Local(Location):
    name: str
    path: str

    def key(self) -> str:
        return os.path.realpath(self.path).replace(os.sep, "/").rstrip("/")

    def portable(self) -> Local:
        # After a symbolic link, `..` does not lead back to where the link is.
        absolute = os.path.realpath if os.pardir in self.path.split("/") else os.path.abspath
        return Local(self.name, absolute(self.path))

    def child(self, relative: str) -> Local:
        relative = os.path.normpath(relative)
        return Local(os.path.join(self.name, relative), os.path.join(self.path, relative))

    def is_folder(self) -> bool:
        return os.path.isdir(self.path)

    def files(self, enter: Callable[[str], bool]) -> Iterator[str]:
        def refuse(error: OSError) -> None:
            raise error

        for parent, folders, names in os.walk(self.path, onerror=refuse):
            folders[:] = filter(enter, folders)
            yield from (os.path.relpath(os.path.join(parent, name), self.path).replace(os.sep, "/") for name in names)

    def matches(self) -> list[Location]:
        if os.path.lexists(self.path):
            return [self]
        from glob import glob

        pattern = os.path.expanduser(os.path.expandvars(self.path)).replace("[", "[[]")
        return [Local(each, each) for each in sorted(glob(pattern, recursive=True))]

    def size(self) -> int:
        return os.path.getsize(self.path)

    def modified(self) -> float:
        return os.path.getmtime(self.path)

    def reading(self) -> IO[bytes]:
        return open(self.path, "rb")

    @contextmanager
    def replacing(self) -> Iterator[IO[bytes]]:
        try:
            mode = os.stat(self.path).st_mode
        except FileNotFoundError:
            mode = None
        descriptor = self.descriptor()
        if descriptor is not None or (mode is not None and not stat.S_ISREG(mode)):
            # A device or a pipe cannot be replaced, and a file that the shell opened with >> must not be.
            with (
                open(self.path if descriptor is None else os.dup(descriptor), "wb") as device,
                spooled(device) as stream,
            ):
                yield stream
            return
        folder, name = os.path.split(os.path.realpath(self.path))
        temporary = os.path.join(folder, _temporary_name(name))
        try:
            with open(temporary, "xb") as stream:
                if mode is not None:
                    os.chmod(temporary, stat.S_IMODE(mode))
                yield stream
            os.replace(temporary, os.path.join(folder, name))
        except BaseException:
            with suppress(OSError):  # Windows removes no file that is read-only.
                os.chmod(temporary, stat.S_IWRITE)
            with suppress(OSError):
                os.remove(temporary)
            raise

    def make_parent(self) -> None:
        os.makedirs(os.path.dirname(self.path) or ".", exist_ok=True)

    def descriptor(self) -> int | None:
        """The open file of this process that a path such as /dev/stdout stands for."""
        path = self.path
        for _ in range(_MOST_LINKS):
            folder, name = os.path.split(path)
            if name.isdecimal() and os.path.realpath(folder) in ("/dev/fd", os.path.realpath("/proc/self/fd")):
                return int(name)
            if not os.path.islink(path):
                break
            path = os.path.join(folder, os.readlink(path))
        return None


@dataclass(frozen=True, slots=True)
class Remote(Location):
    """Only the `address` that the user gave goes to fsspec as one. What was found there is a plain path `under` it."""

    name: str
    address: str = field(repr=False)
    under: str = ""
    # For what a pattern matched: its whole path in the address's file system.
    instead: str = ""

    @property
    def file_name(self) -> str:
        name = self.name.rstrip("/").rpartition("/")[2]
        if not self._on_the_web():
            return name
        # What Windows does not allow in a name stays escaped, and so does a slash.
        return re.sub(r'[\x00-\x1f/\\:*?"<>|]', lambda match: f"%{ord(match[0]):02X}", unquote(name.partition("#")[0]))

    def key(self) -> str:
        if self._on_the_web():  # The query may be all that tells two files apart.
            return self.address + self.under
        protocol, _, path = self.name.rstrip("/").partition(":")
        return f"{_SAME_STORE.get(protocol, protocol)}:{path}"

    def portable(self) -> Remote:
        return self

    def child(self, relative: str) -> Remote:
        return Remote(f"{self.name.rstrip('/')}/{relative}", self.address, f"{self.under}/{relative}", self.instead)

    def is_folder(self) -> bool:
        if self._on_the_web():  # fsspec would take the links of a page for its files.
            return False
        with suppress(OSError), self._driver() as (system, path):
            return bool(system.isdir(path))
        return False

    def files(self, enter: Callable[[str], bool]) -> Iterator[str]:
        with self._driver() as (system, path):
            start = path.rstrip("/") + "/"
            found = [each.removeprefix(start) for each in system.find(path)]
        # An object's key may be any text, but it must not lead out of an output folder.
        plain = (each for each in found if not re.search(r"^/|//|\\|^\w:|(^|/)\.\.?(/|$)", each))
        return (each for each in plain if all(map(enter, each.split("/")[:-1])))

    def matches(self) -> list[Location]:
        if self._on_the_web() or not re.search(r"[*?]", self.address):
            return [self]
        with suppress(OSError), self._driver() as (system, path):
            if system.exists(path):
                return [self]
            # The driver's paths lack the server, so a name keeps what was typed before the first wildcard.
            typed, start = (re.sub(r"[^/]*[*?].*", "", each) for each in (self.name, path))
            return [
                Remote(typed + each.removeprefix(start).lstrip("/"), self.address, instead=each)
                for each in sorted(system.glob(path.replace("[", "[[]")))
            ]
        return [self]

    def size(self) -> int:
        with self._driver() as (system, path):
            return 0 if self._on_the_web() else int(system.size(path) or 0)

    def modified(self) -> float:
        with self._driver() as (system, path):
            return float(system.modified(path).timestamp())

    @contextmanager
    def reading(self) -> Iterator[IO[bytes]]:
        with (
            self._driver() as (system, path),
            # Not every web server sends a part of a file.
            system.open(path, "rb", **({"block_size": 0} if self._on_the_web() else {})) as stream,
        ):
            yield stream

    @contextmanager
    def replacing(self) -> Iterator[IO[bytes]]:
        from tempfile import TemporaryDirectory

        if self._on_the_web():
            raise OSError("a web address can only be read")
        # A bucket would take an object of a folder's name, which then hides the folder.
        if self.is_folder():
            raise OSError("this is a folder, not a file")
        with self._driver() as (system, path):
            protocols = [system.protocol] if isinstance(system.protocol, str) else system.protocol
        folder, slash, name = path.rpartition("/")
        first = folder + slash + _temporary_name(name) if _OBJECT_STORES.isdisjoint(protocols) else path
        with TemporaryDirectory(prefix="ifcj-") as here:
            with open(os.path.join(here, "upload"), "wb") as stream:
                yield stream
            with self._driver():
                try:
                    system.put_file(stream.name, first)
                    if first != path:
                        system.mv(first, path)
                except BaseException:
                    if first != path:
                        with suppress(Exception):
                            system.rm_file(first)
                    raise

    def make_parent(self) -> None:
        with self._driver() as (system, path):
            if _OBJECT_STORES.isdisjoint(re.findall(r"\w+(?=:[:/])", self.address)) and not self._on_the_web():
                system.makedirs(path.rpartition("/")[0], exist_ok=True)

    def _on_the_web(self) -> bool:
        return _WEB.search(self.address) is not None

    def _driver_options(self) -> dict[str, Any]:
        web = _WEB.search(self.address)
        if web is None:
            return {}
        # A signed address holds only as it is spelt, so one that needs no escaping is sent unchanged.
        as_typed = re.fullmatch(r"[!-~]+\?[!-~]+", self.address) is not None
        options = {"allow_redirects": False, "raise_for_status": _refuse_redirect, "encoded": as_typed}
        return {web[1]: options} if web.start() else options  # In a chain, each driver has its own.

    @contextmanager
    def _driver(self) -> Iterator[tuple[Any, str]]:
        """The file system and the path in it. Each driver has errors of its own, which become OSError here."""
        core = import_extra("fsspec.core", "remote", "an address")
        try:
            system, path = core.url_to_fs(self.address, **self._driver_options())
            system.invalidate_cache()  # A worker of a cluster would remember listings from its earlier tasks.
            path = self.instead or path
            yield system, path.rstrip("/") + self.under if self.under else path
        except (FileNotFoundError, IfcjError, MemoryError) as error:
            # Over the web, fsspec reports every failure as a missing file.
            if isinstance(error, FileNotFoundError) and self._on_the_web() and error.__cause__:
                raise self._failure(error.__cause__) from error
            raise
        except ImportError as error:
            raise UsageError(f"the driver for this address is missing: {error}", self.name) from None
        except Exception as error:
            raise self._failure(error) from error

    def _failure(self, error: BaseException) -> OSError:
        """A driver may quote the address in a spelling of its own."""
        text = (str(error) or type(error).__name__).replace(self.address, self.name)
        return OSError(re.sub(r"\w+://[^\s'\"]+", lambda match: without_secrets(match[0]), text))


@contextmanager
def spooled(destination: IO[bytes]) -> Iterator[IO[bytes]]:
    """A stream whose content is passed on only if the block ends well."""
    import shutil
    import tempfile

    with tempfile.SpooledTemporaryFile(8 << 20) as spool:
        yield spool
        spool.seek(0)
        shutil.copyfileobj(spool, destination, 1 << 20)
        destination.flush()


def remove_leftovers(targets: list[Location]) -> None:
    """A worker that was killed could not remove its temporary file."""
    names: dict[str, set[str]] = {}
    for target in targets:
        if isinstance(target, Local):
            folder, name = os.path.split(target.path)
            names.setdefault(folder, set()).add(_temporary_name(name, ""))
    for folder, ours in names.items():
        with suppress(OSError):
            for name in os.listdir(folder):
                if re.sub(rf"[0-9a-f]{{8}}(?={_TEMPORARY_SUFFIX}$)", "", name) in ours:
                    os.remove(os.path.join(folder, name))


def _temporary_name(name: str, mark: str | None = None) -> str:
    """The name of a file while it is being written. It is short enough for any file system."""
    return f".{name[:50]}.{os.urandom(4).hex() if mark is None else mark}{_TEMPORARY_SUFFIX}"


async def _refuse_redirect(response: Any) -> None:
    if 300 <= response.status < 400:
        target, signed, _ = response.headers.get("Location", "another address").partition("?")
        target += " with a query, which is not shown" if signed else ""
        raise OSError(f"the server points to {target}; ifcj opens only an address that you give, so give that one")
    if response.status >= 400:
        raise OSError(f"the server answers {response.status} {response.reason}")
