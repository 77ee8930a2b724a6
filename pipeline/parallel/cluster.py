"""The executor of a Dask cluster, for `--scheduler`."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module

from ifcj.model.errors import UsageError

_CONNECT_SECONDS = 10


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise UsageError("--scheduler needs Dask: install ifcj with its extra, ifcj[dask]") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    # A task reads and writes files, so Dask must not reuse the result of an earlier one with the same arguments.
    with client, client.get_executor(pure=False) as executor:
        yield executor
