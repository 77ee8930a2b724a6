"""The routes that run a job. The application and its OpenAPI document are both made from this table."""

from dataclasses import dataclass

from ifcj.lint.reports.formats import FORMATS as REPORT_FORMATS
from ifcj.service import jobs, page_view, queries


@dataclass(frozen=True, slots=True)
class Field:
    """A multipart field, which holds up to `most` files."""

    name: str
    description: str
    required: bool = False
    most: int = 1


@dataclass(frozen=True, slots=True)
class Route:
    """`ending` follows the model's name in the name of the answer. A route without fields is a GET."""

    path: str
    summary: str
    work: jobs.Work
    query: type[queries.Query]
    formats: tuple[str, ...]
    fields: tuple[Field, ...] = ()
    ending: str = ""
    has_gate: bool = False

    @property
    def name(self) -> str:
        return self.work.__name__

    @property
    def method(self) -> str:
        return "POST" if self.fields else "GET"


_FORMS = ("json", "spf", "ndjson")
_MODEL = Field("model", "SPF or ifcJSON, plain or in an archive.", required=True)
_LINTING = (
    Field("ids", "The project's own requirements, as IDS files.", most=32),
    Field("baseline", "The known findings, which are left out: a baseline file, or an earlier model."),
)

ROUTES = (
    Route(
        "/v1/convert",
        "Convert SPF to ifcJSON, or ifcJSON to SPF through the gate",
        jobs.convert,
        queries.Convert,
        _FORMS,
        (_MODEL, Field("original", "The model that the edited document was made from."), *_LINTING),
        has_gate=True,
    ),
    Route(
        "/v1/lint",
        "Check a model. The status is 200 whether or not it passes",
        jobs.lint,
        queries.Lint,
        REPORT_FORMATS,
        (_MODEL, *_LINTING),
        "-report",
    ),
    Route(
        "/v1/properties",
        "List a model's elements with their properties",
        jobs.properties,
        queries.Properties,
        ("json", "ndjson", "csv", "parquet", "xlsx"),
        (_MODEL,),
        "-elements",
    ),
    Route(
        "/v1/constraints",
        "Evaluate a model's own constraints",
        jobs.constraints,
        queries.Constraints,
        ("json", "text"),
        (_MODEL,),
        "-constraints",
    ),
    Route(
        "/v1/edit",
        "Apply all edits, or none",
        jobs.edit,
        queries.Edit,
        (*_FORMS, "text"),
        (_MODEL, Field("edits", "Edits as JSON, or a changed wide table as CSV or Excel.", required=True), *_LINTING),
        "-edited",
        has_gate=True,
    ),
    Route(
        "/v1/fix",
        "Mend the faults that rules have a fix for. The status is 200 also if errors remain",
        jobs.fix,
        queries.Fix,
        (*_FORMS, "text"),
        (_MODEL, *_LINTING),
        jobs.FIXED_ENDING,
    ),
    Route(
        "/v1/diff",
        "List the elements that differ between two models",
        jobs.diff,
        queries.Diff,
        ("json", "text", "html"),
        (_MODEL, Field("other", "The later model, in any form.", required=True)),
        "-diff",
    ),
    Route(
        "/v1/schemas/{name}",
        "The JSON Schema of a release, of a standard set, or of properties, edits or diff",
        jobs.schema,
        queries.Schema,
        ("json", "typescript"),
    ),
    Route("/v1/rules", "List the rules, or explain one", jobs.rules, queries.Rules, ("json", "text")),
)

# It is no part of the interface, so the OpenAPI document leaves it out.
PAGE_ROUTE = Route(
    "/page/view", "What the page shows of a model", page_view.view, queries.Recovering, ("json",), (_MODEL, _LINTING[0])
)
