"""Who may call the service.

Any web page can make a browser send requests to loopback: under the page's own Origin, or, by rebinding its name in
DNS, under its own Host. Both are refused. A service that other machines can reach needs a token.
"""

import hashlib
import hmac
import ipaddress
import re

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from ifcj.model.errors import UsageError
from ifcj.model.wording import show
from ifcj.service.answers import refused
from ifcj.service.problems import Kind, Refusal
from ifcj.service.settings import TOKEN_VARIABLE, Settings

_AUTHORITY = re.compile(r"(?:\[(?P<six>[0-9a-f:.]+)\]|(?P<name>[\w.-]+))(?P<port>:\d+)?", re.ASCII)
_ORIGIN = re.compile(rf"(?P<scheme>[a-z][a-z0-9+.-]*)://(?P<authority>{_AUTHORITY.pattern})", re.ASCII)
_USUAL_PORTS = {"http": ":80", "https": ":443"}


def is_loopback(host: str) -> bool:
    """No name is looked up, since whoever owns a name decides where it leads."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower().removesuffix(".") == "localhost"


def check_exposure(settings: Settings) -> None:
    """Raise UsageError if others could use the service without a token, unless that is asked for."""
    if settings.token and settings.waives_token:
        raise UsageError(f"--no-token waives the token, but {TOKEN_VARIABLE} holds one; leave out one of them")
    if settings.token and not re.fullmatch("[!-~]+", settings.token):
        raise UsageError(f"a header must be able to carry {TOKEN_VARIABLE}, so use ASCII without spaces")
    name = next((each for each in (settings.host, *settings.allowed_hosts) if not is_loopback(each)), None)
    if name is not None and not (settings.token or settings.waives_token):
        raise UsageError(
            f"others may reach the service at {show(name)}, so it needs a token: put a long random text in the "
            f"environment variable {TOKEN_VARIABLE}, or add --no-token to let everyone in"
        )


def as_origin(text: str) -> str:
    """An origin as browsers spell it."""
    found = _ORIGIN.fullmatch(text.lower().removesuffix("/"))
    if found is None and text != "*":
        raise UsageError(f"--allow-origin takes * or an origin such as https://app.example.com, not {show(text)}")
    return found[0].removesuffix(_USUAL_PORTS.get(found["scheme"], "")) if found else text


def as_host(text: str) -> str:
    if (name := _name_in(text)) is None:
        raise UsageError(f"--allow-host takes a name such as ifc.example.com, not {show(text)}")
    return name


class SiteGuard:
    """Refuses a foreign Host or Origin."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._origins, self._hosts = settings.allowed_origins, settings.allowed_hosts
        self._takes_any_host = not is_loopback(settings.host) and not self._hosts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        host, origin = headers.get("host", ""), headers.get("origin")
        app = self._app
        if not self._is_own_host(host):
            app = refused(Refusal(Kind.FOREIGN, f"the Host {show(host)} is foreign; --allow-host lets one in"))
        elif origin is not None and not self._is_allowed_origin(origin, host):
            app = refused(Refusal(Kind.FOREIGN, f"the Origin {show(origin)} is foreign; --allow-origin lets one in"))
        await app(scope, receive, send)

    def _is_own_host(self, host: str) -> bool:
        name = _name_in(host)
        return self._takes_any_host or (name is not None and (is_loopback(name) or name in self._hosts))

    def _is_allowed_origin(self, origin: str, host: str) -> bool:
        if "*" in self._origins or origin in self._origins:
            return True
        found = _ORIGIN.fullmatch(origin)
        if found is None:
            return False
        # A proxy may pass on another Host than the browser sent.
        return found["authority"] == host.lower() or (found["port"] is None and found["name"] in self._hosts)


def check_token(headers: Headers, token: str | None) -> None:
    if token is None:
        return
    scheme, _, given = headers.get("authorization", "").partition(" ")
    # Digests have one length, so the time of the comparison does not even tell the token's.
    digests = [hashlib.sha256(each.encode()).digest() for each in (given.strip(), token)]
    if not hmac.compare_digest(digests[0], digests[1]) or scheme.lower() != "bearer":
        cause = "the token is wrong" if given and scheme.lower() == "bearer" else "this service needs a token"
        raise Refusal(Kind.NO_TOKEN, f"{cause}; send it in the header 'Authorization: Bearer TOKEN'")


def _name_in(authority: str) -> str | None:
    found = _AUTHORITY.fullmatch(authority.lower())
    return None if found is None else found["six"] or found["name"]
