"""A worker process. Jobs come on its standard input, and replies go on its standard output."""

import gc
import os
import pickle
import shutil
import signal
import struct
import sys
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO

import ifcj
from ifcj.schemas.release import FIRST_CLASS
from ifcj.service.jobs import perform
from ifcj.service.problems import no_room

# Each message is a pickle after its length. Only the server and its worker can reach the pipes.
LENGTH = struct.Struct("<Q")

_SMALLEST_MODEL = """ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('{}'));ENDSEC;DATA;#1=IFCPROJECT('0YvctVUKr0kugbFTf53O9L',$,'P',$,$,$,$,$,$);ENDSEC;END-ISO-10303-21;"""


def framed(message: object) -> bytes:
    pickled = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return LENGTH.pack(len(pickled)) + pickled


def main(folder: str) -> None:
    # A service manager signals every process. The server ends this one once its job is done.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    # What a library prints must not get among the replies, and on Windows a library can hang on a busy standard input.
    with open(os.dup(0), "rb") as orders, open(os.dup(1), "wb") as replies, open(os.devnull, "r+b") as nowhere:
        os.dup2(nowhere.fileno(), 0)
        os.dup2(nowhere.fileno(), 1)
        jobs: SimpleQueue[bytes] = SimpleQueue()
        listener = Thread(target=_listen, args=(orders, jobs, folder), daemon=True)
        listener.start()
        _warm_up()
        with suppress(OSError):  # The server has gone, and the listener is about to find that too.
            _work(jobs, replies)
        listener.join()


def _work(jobs: SimpleQueue[bytes], replies: IO[bytes]) -> None:
    # On Windows, the process that the server started may be only a launcher of this one.
    reply: object = os.getpid()
    while True:
        replies.write(framed(reply))
        replies.flush()
        gc.collect()
        try:
            reply = perform(pickle.loads(jobs.get()))
        except OSError as error:
            reply = no_room(error)


def _listen(orders: IO[bytes], jobs: SimpleQueue[bytes], folder: str) -> None:
    """The input ends only if the server was killed. Then nothing else is left to remove its temporary files."""
    while len(header := orders.read(LENGTH.size)) == LENGTH.size:
        jobs.put(orders.read(*LENGTH.unpack(header)))
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(1)


def _warm_up() -> None:
    """Load the code and the tables that most jobs need, which takes longer than a small job itself."""
    for release in FIRST_CLASS:
        model = _SMALLEST_MODEL.format(release).encode()
        document = ifcj.convert(model).content
        assert document is not None
        ifcj.write_report(ifcj.check(document), format="json")
        ifcj.write_properties(model)
    gc.collect()
    gc.freeze()  # So collecting after each job takes no time.


if __name__ == "__main__":
    main(sys.argv[1])
