"""The executor of a Dask cluster, for `--scheduler`."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from ifcj.model.errors import UsageError
from ifcj.model.extras import import_extra

_CONNECT_SECONDS = 10


@contextmanager
def cluster_executor(address: str, warn: Callable[[str], None]) -> Iterator[Executor]:
    distributed = import_extra("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    # A task reads and writes files, so Dask must not reuse the result of an earlier one with the same arguments.
    with client, client.get_executor(pure=False) as executor:
        if not client.nthreads():  # No error: an adaptive cluster starts workers only once there are tasks.
            warn(f"the Dask cluster at {address} has no workers; waiting for one, which 'dask worker {address}' starts")
        yield executor
