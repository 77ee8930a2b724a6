"""The application is called in this process, so nothing listens on the addresses that the settings name."""

import asyncio

import pytest

from ifcj import UsageError

from support.outside import need_module
from support.service import problem

PUBLIC = "0.0.0.0"
APP = "https://app.example"


@pytest.fixture(autouse=True)
def _needs_the_extra():
    need_module("fastapi")


def call(path="/healthz", headers=(), method="GET", **given):
    from ifcj.service.app import application
    from ifcj.service.pool import Pool
    from ifcj.service.settings import Settings

    async def ask():
        httpx, settings = need_module("httpx"), Settings(**given)
        transport = httpx.ASGITransport(application(settings, Pool(settings)))
        async with httpx.AsyncClient(transport=transport, base_url="http://localhost:8000") as client:
            return await client.request(method, path, headers=dict(headers))

    return asyncio.run(ask())


def check(**given):
    from ifcj.service.access import check_exposure
    from ifcj.service.settings import Settings

    check_exposure(Settings(**given))


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:9", "127.0.0.1:8000", "[::1]:8000"])
def test_loopback_answers_to_its_own_names(host):
    assert call(headers={"Host": host, "Origin": f"http://{host.lower()}"}).status_code == 200


@pytest.mark.parametrize("host", ["a.example", "localhost.example", "127.0.0.1.example", "a.example@localhost", ""])
def test_loopback_refuses_a_foreign_host(host):
    assert problem(call(headers={"Host": host})) == (403, "foreign")


@pytest.mark.parametrize("origin", [APP, "null", "http://localhost:3000", "http://localhost:8000.example", ""])
@pytest.mark.parametrize("settings", [{}, {"host": PUBLIC, "waives_token": True}])
def test_a_foreign_origin_is_refused(origin, settings):
    answer = call("/v1/lint", {"Origin": origin}, "POST", **settings)
    assert problem(answer) == (403, "foreign")
    assert "access-control-allow-origin" not in answer.headers


def test_an_allowed_origin_can_ask_first_and_read_a_refusal():
    settings = {"allowed_origins": (APP,), "token": "secret"}
    asking = {"Origin": APP, "Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization"}
    preflight = call("/v1/lint", asking, "OPTIONS", **settings)
    assert (preflight.status_code, preflight.headers["access-control-allow-origin"]) == (200, APP)
    assert "authorization" in preflight.headers["access-control-allow-headers"]
    answer = call("/v1/lint", {"Origin": APP}, "POST", **settings)
    assert (answer.status_code, answer.headers["access-control-allow-origin"]) == (401, APP)
    assert "Ifcj-Notes" in answer.headers["access-control-expose-headers"]
    assert call(headers={"Origin": f"{APP}.other.example"}, **settings).status_code == 403


def test_behind_a_proxy_only_the_allowed_host_is_answered():
    settings = {"allowed_hosts": ("ifc.example",), "token": "secret"}
    assert call(headers={"Host": "ifc.example", "Origin": "https://ifc.example"}, **settings).status_code == 200
    assert call(headers={"Origin": "https://ifc.example"}, **settings).status_code == 200
    assert call(headers={"Host": "other.example"}, host=PUBLIC, **settings).status_code == 403


@pytest.mark.parametrize("given", [None, "Bearer", "Bearer secre", "Bearer secrets", "Basic secret", b"Bearer \xe9"])
@pytest.mark.parametrize(("method", "path"), [("POST", "/v1/lint"), ("GET", "/v1/rules")])
def test_a_job_needs_the_token(given, method, path):
    answer = call(path, {"Authorization": given} if given else {}, method, host=PUBLIC, token="secret")
    assert problem(answer) == (401, "no-token")
    assert answer.headers["www-authenticate"] == "Bearer"


def test_with_the_token_a_request_gets_as_far_as_its_parameters():
    headers = {"Authorization": "bearer secret", "Host": "ifc.example"}
    assert problem(call("/v1/rules?x", headers, host=PUBLIC, token="secret")) == (400, "wrong-call")


def test_the_page_loads_without_the_token_and_can_learn_that_it_needs_one():
    for path in ("/shared/base.css", "/shared/figures.js", "/openapi.json"):
        assert call(path, host=PUBLIC, token="secret").status_code == 200
    assert call(host=PUBLIC, token="secret").json()["needsToken"]
    assert not call().json()["needsToken"]


@pytest.mark.parametrize("exposed", [{"host": PUBLIC}, {"host": "::"}, {"host": ""}, {"allowed_hosts": ("a.example",)}])
def test_beyond_loopback_it_starts_only_with_a_token_or_its_waiver(exposed):
    with pytest.raises(UsageError, match=r"IFCJ_TOKEN.*--no-token"):
        check(**exposed)
    check(**exposed, token="secret")
    check(**exposed, waives_token=True)


def test_an_allowed_origin_is_spelt_as_browsers_spell_it():
    from ifcj.service.access import as_origin

    assert as_origin("HTTPS://App.example:443/") == APP
    assert as_origin("http://localhost:8080") == "http://localhost:8080"
    for wrong in ("app.example", f"{APP}/path", "null"):
        with pytest.raises(UsageError):
            as_origin(wrong)


def test_the_policy_lets_a_page_load_nothing_from_elsewhere():
    answer = call("/shared/figures.js")
    policy = dict(each.strip().split(" ", 1) for each in answer.headers["content-security-policy"].split(";"))
    assert answer.headers["content-type"].startswith("text/javascript")
    assert (policy["default-src"], policy["script-src"], policy["frame-ancestors"]) == ("'none'", "'self'", "'none'")
    assert {word for sources in policy.values() for word in sources.split()} <= {"'none'", "'self'", "data:", "blob:"}


@pytest.mark.parametrize("path", ["/docs", "/redoc", "/page/..%2Fapp.py", "/page/..%5Capp.py", "/shared/no.js", "/v1"])
def test_nothing_else_is_served(path):
    assert problem(call(path)) == (404, "not-found")


def test_a_wrong_method_is_told_the_right_one():
    answer = call("/v1/lint")
    assert (*problem(answer), answer.headers["allow"]) == (405, "wrong-method", "POST")


def test_the_page_is_at_the_root_also_where_a_token_is_needed():
    answer = call("/", host=PUBLIC, token="secret")
    assert (answer.status_code, answer.headers["content-type"]) == (200, "text/html; charset=utf-8")
    assert "default-src 'none'" in answer.headers["content-security-policy"]
