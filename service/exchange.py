"""What holds for every request and its answer: the pace of both, the policy headers, and a line in the log."""

import asyncio
import logging
from contextlib import suppress

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ifcj.service.problems import Kind, Refusal

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; connect-src 'self'; "
    "worker-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
# In bytes a second. A client that is slower in the long run only holds a place in the queue.
_SLOWEST = 8 << 10
_LINGERING = 5

_log = logging.getLogger(__name__)


class Exchanges:
    """The outermost middleware. A route may leave the names of its files in `scope["files"]`, for the log."""

    def __init__(self, app: ASGIApp, patience: float) -> None:
        self._app, self._patience = app, patience

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        exchange = _Exchange(Headers(scope=scope), receive, send, self._patience)
        try:
            with suppress(TimeoutError):  # The client takes no more of the answer, so the server closes the connection.
                await self._app(scope, exchange.receive, exchange.send)
        finally:
            if scope["path"].startswith("/v1/") or exchange.status != 200:
                status, files = exchange.status or "left", "".join(f" {each!r}" for each in scope.get("files", ()))
                _log.info("%s %.200s %s %.2f s%s", scope["method"], scope["path"], status, exchange.seconds(), files)


class _Exchange:
    def __init__(self, headers: Headers, receive: Receive, send: Send, patience: float) -> None:
        self._receive, self._send = receive, send
        self._clock = asyncio.get_running_loop().time
        self._start = self._clock()
        self._patience = self._allowance = patience
        self._is_uploading = "transfer-encoding" in headers or headers.get("content-length", "0") != "0"
        self.status: int | None = None

    def seconds(self) -> float:
        return self._clock() - self._start

    async def receive(self) -> Message:
        if not self._is_uploading:
            return await self._receive()
        start = self._clock()
        try:
            async with asyncio.timeout(self._allowance):
                message = await self._receive()
        except TimeoutError:
            raise Refusal(Kind.TOO_SLOW, "the upload has stalled") from None
        self._count(message, start)
        self._is_uploading = message.get("more_body", False)
        return message

    async def send(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self.status, self._allowance = message["status"], self._patience
            MutableHeaders(scope=message).update(_HEADERS | ({"Connection": "close"} if self._is_uploading else {}))
        elif self._is_uploading and not message.get("more_body"):
            await self._send({**message, "more_body": True})
            await self._linger()
            message = {"type": "http.response.body"}
        start = self._clock()
        async with asyncio.timeout(self._allowance):
            await self._send(message)
        self._count(message, start)

    def _count(self, message: Message, start: float) -> None:
        """Waiting for the client uses up its allowance, and each byte earns some back."""
        earned = len(message.get("body", b"")) / _SLOWEST
        self._allowance = min(self._patience, self._allowance - (self._clock() - start) + earned)

    async def _linger(self) -> None:
        """Many clients read no answer before their upload is over, and lose it if the connection is closed first.

        So after an early refusal the rest is thrown away for a short time, as RFC 9112, 9.6 advises.
        """
        with suppress(TimeoutError):
            async with asyncio.timeout(min(_LINGERING, self._patience)):
                while (await self._receive()).get("more_body"):
                    pass
