"""The web application: a request becomes a job, and the job's files become the answer."""

import asyncio
import re
from contextlib import suppress
from importlib.resources import files as package_files
from pathlib import Path

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.middleware.gzip import GZipMiddleware
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from ifcj import __version__
from ifcj.model.errors import LimitError, UsageError
from ifcj.model.escaping import json_bytes
from ifcj.model.wording import show
from ifcj.service.access import SiteGuard, check_token
from ifcj.service.answers import FORM, NOTES, SUMMARY, answered, refused
from ifcj.service.exchange import Exchanges
from ifcj.service.jobs import Done, Failed, Job
from ifcj.service.openapi import openapi_document
from ifcj.service.pool import Pool
from ifcj.service.problems import Kind, Refusal
from ifcj.service.routes import PAGE_ROUTE, ROUTES, Route
from ifcj.service.settings import Settings
from ifcj.service.uploads import receive_files

# Python's own table asks the registry on Windows, where a script can be text/plain.
_PAGE_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
# Higher levels take twice the time for a tenth fewer bytes.
_COMPRESSION = 3


def application(settings: Settings, pool: Pool) -> ASGIApp:
    """The pool must be started before a job comes."""
    # FastAPI's pages of documentation load their scripts from elsewhere.
    api = FastAPI(openapi_url=None, redirect_slashes=False)
    for route in (*ROUTES, PAGE_ROUTE):
        api.router.add_route(route.path, _Endpoint(route, settings, pool), [route.method])  # type: ignore[arg-type]
    openapi = json_bytes(openapi_document(needs_token=settings.token is not None))

    @api.api_route("/healthz", methods=["GET", "HEAD"])
    async def health() -> Response:
        state = {"workers": pool.workers, "running": pool.running, "waiting": pool.admitted - pool.running}
        terms = {"needsToken": settings.token is not None, "maxInputSize": settings.limits.input_size}
        return _json(json_bytes({"status": "ok", "version": __version__, **terms, **state}))

    @api.api_route("/openapi.json", methods=["GET", "HEAD"])
    async def description() -> Response:
        return _json(openapi)

    @api.api_route("/", methods=["GET", "HEAD"])
    def page() -> Response:
        return _page_file("index.html", "ifcj.service")

    @api.api_route("/page/{name}", methods=["GET", "HEAD"])
    def part_of_page(name: str) -> Response:
        return _page_file(name, "ifcj.service")

    @api.api_route("/shared/{name}", methods=["GET", "HEAD"])
    def part_of_report(name: str) -> Response:
        return _page_file(name, "ifcj.model", "ifcj.lint.reports")

    api.add_exception_handler(HTTPException, _no_route)
    api.add_exception_handler(Exception, _fault)
    return _wrapped(api, settings)


def _wrapped(app: ASGIApp, settings: Settings) -> ASGIApp:
    app = GZipMiddleware(app, compresslevel=_COMPRESSION)
    if settings.allowed_origins:
        app = CORSMiddleware(
            app,
            allow_origins=settings.allowed_origins,
            allow_methods=("GET", "POST"),
            allow_headers=("*",),
            expose_headers=("Content-Disposition", "Retry-After", SUMMARY, NOTES),
        )
    return Exchanges(SiteGuard(app, settings), settings.patience)


class _Endpoint:
    """It sends the answer itself, because the request's files must last until then and not a moment longer."""

    def __init__(self, route: Route, settings: Settings, pool: Pool) -> None:
        self._route, self._settings, self._pool = route, settings, pool

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            with suppress(ClientDisconnect):
                await self._answer(Request(scope, receive), send)
        except (Refusal, LimitError, UsageError) as error:
            await refused(_as_refusal(error))(scope, receive, send)

    async def _answer(self, request: Request, send: Send) -> None:
        route, limits = self._route, self._settings.limits
        check_token(request.headers, self._settings.token)
        options = route.query.options_in(request.query_params.multi_items()) | request.path_params
        with self._pool.place() as folder:
            files = await receive_files(request, route.fields, folder, limits) if route.fields else {}
            request.scope["files"] = [each.name for field in files.values() for each in field]
            tells_all = FORM in request.headers.get("accept", "").lower()
            job = Job(route.work, files, options | {"limits": limits}, folder, tells_all)
            reply = await self._unless_client_leaves(job, request)
            await answered(route, job, reply)(request.scope, request.receive, send)

    async def _unless_client_leaves(self, job: Job, request: Request) -> Done | Failed:
        working, leaving = asyncio.create_task(self._pool.perform(job)), asyncio.create_task(_departure(request))
        try:
            await asyncio.wait([working, leaving], return_when=asyncio.FIRST_COMPLETED)
        finally:
            working.cancel()
            leaving.cancel()
            await asyncio.gather(working, leaving, return_exceptions=True)
        if working.cancelled():
            raise ClientDisconnect
        return working.result()


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _as_refusal(error: Refusal | LimitError | UsageError) -> Refusal:
    if isinstance(error, Refusal):
        return error
    return Refusal(Kind.LIMIT if isinstance(error, LimitError) else Kind.WRONG_CALL, error.cause, {"file": error.file})


def _json(content: bytes) -> Response:
    return Response(content, media_type="application/json")


def _page_file(name: str, *packages: str) -> Response:
    """A file in the folder `page` of one of the packages."""
    media_type = _PAGE_TYPES.get(Path(name).suffix)
    if media_type and re.fullmatch(r"[\w-]{1,64}\.[a-z]+", name, re.ASCII):
        for package in packages:
            if (file := package_files(package) / "page" / name).is_file():
                return Response(file.read_bytes(), media_type=media_type)
    raise HTTPException(404)


async def _no_route(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    path = show(request.scope["path"])
    if error.status_code != Kind.WRONG_METHOD.status:
        return refused(Refusal(Kind.NOT_FOUND, f"there is nothing at {path}; /openapi.json lists the routes"))
    allowed = (error.headers or {})["Allow"]
    response = refused(Refusal(Kind.WRONG_METHOD, f"{path} takes {allowed}, not {request.method}"))
    response.headers["Allow"] = allowed
    return response


async def _fault(request: Request, error: Exception) -> Response:
    return refused(Refusal(Kind.FAULT, "ifcj failed on this request, and the service's log says where"))
