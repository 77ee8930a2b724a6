"""The query parameters of each route. They have the names of the command's options, and become a function's keywords.

None names a path, an address or a plugin, and none sets a limit.
"""

from collections.abc import Iterable
from typing import Annotated, Any, Literal, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from ifcj.files.configuration import split_bindings, split_names, split_severities
from ifcj.lint.reports.formats import Format
from ifcj.model.findings import Severity
from ifcj.model.wording import did_you_mean, listing, show
from ifcj.service.problems import Kind, Refusal

# A switch without a value is on, as in a command.
Switch = Annotated[bool, BeforeValidator(lambda text: text or True)]
Form = Literal["spf", "json", "ndjson"]


def _switch(description: str) -> Any:
    return Field(False, description=description)


def _optional(description: str, **more: Any) -> Any:
    return Field(None, description=description, **more)


def _repeatable(description: str, **more: Any) -> Any:
    return Field(default_factory=list, description=f"{description} It can be repeated.", **more)


class Query(BaseModel):
    model_config = ConfigDict(alias_generator=lambda name: name.replace("_", "-"))

    @classmethod
    def options_in(cls, parameters: Iterable[tuple[str, str]]) -> dict[str, Any]:
        """The keywords for the public function. Raises Refusal, or UsageError."""
        try:
            return cls.model_validate(cls._gathered(parameters))._options()
        except ValidationError as invalid:
            error = invalid.errors()[0]
            name, cause = error["loc"][0], error["msg"].removeprefix("Input ")
            raise _wrong(str(name), f"{name} {cause}, not {show(error['input'])}") from None

    @classmethod
    def _gathered(cls, parameters: Iterable[tuple[str, str]]) -> dict[str, Any]:
        fields = {each.alias or name: each for name, each in cls.model_fields.items()}
        values: dict[str, Any] = {}
        for given, value in parameters:
            name = given.replace("_", "-")
            if name not in fields:
                hint = did_you_mean(name, fields) or f"; it takes {listing(sorted(fields), most=len(fields))}"
                raise _wrong(given, f"this route has no parameter {show(given)}{hint}")
            if get_origin(fields[name].annotation) is list:
                values.setdefault(name, []).append(value)
            elif values.setdefault(name, value) != value:
                raise _wrong(name, f"{name} is given twice, but takes one value")
        return values

    def _options(self) -> dict[str, Any]:
        options = self.model_dump(exclude_none=True)
        for name in [each for each in options if each.startswith("no_")]:
            if options.pop(name):
                options[name.removeprefix("no_")] = False
        return options


class Recovering(Query):
    recover: Switch = _switch("Leave out damaged SPF instances, name them, and read the rest.")


class _Reading(Recovering):
    release: str | None = _optional("Read as this release, whatever the file says.", alias="schema", examples=["IFC4"])
    encoding: str | None = _optional("The encoding of the text.", examples=["utf-8", "cp932"])

    def _options(self) -> dict[str, Any]:
        options = super()._options()
        options["schema"] = options.pop("release", None)  # pydantic has a member of that name.
        return options


class _Binding(_Reading):
    bind: list[str] = _repeatable("METRIC=PATH: take a metric's actual value from `Pset.Property` or an attribute.")

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"bind": split_bindings(self.bind)}


class _Linting(_Binding):
    select: list[str] = _repeatable("Run only these rules or families. `where` adds the WHERE rules; `ALL` is all.")
    ignore: list[str] = _repeatable("Skip these rules or families.")
    fail_on: Severity = Field("error", description="Fail on this severity or above.")
    severities: list[str] = _repeatable("RULE=LEVEL: give a rule or a family another severity.", alias="severity")

    def _options(self) -> dict[str, Any]:
        names = {"select": split_names(self.select), "ignore": split_names(self.ignore)}
        return super()._options() | names | {"severities": split_severities(self.severities)}


class _Writing(_Linting):
    layout: Literal["nested", "flat"] | None = _optional("nested, the default, puts what is used once inline.")
    pretty: Switch = _switch("Indent.")


class Convert(_Writing):
    to: Form | None = _optional("The form of the result. By default, the other one.")
    lint: Switch | None = _optional("Lint first. By default, only when converting to SPF or if there is an IDS.")
    no_lint: Switch = _switch("Do not lint first.")
    no_ids: Switch = _switch("Leave out expressId, the #number.")
    no_inverse: Switch = _switch("Leave out inverse attributes.")
    no_geometry: Switch = _switch("Leave out shapes and placements.")
    no_owner_history: Switch = _switch("Leave out owner histories.")


class Lint(_Linting):
    format: Format = Field("json", description="The report's format.")
    max_findings: int | None = _optional("Report at most this many findings, the gravest first.", ge=1)
    all_findings: Switch = _switch("In text, list each finding and do not group them by cause.")
    decimal_comma: Switch = _switch("Write CSV with semicolons.")


class Properties(_Reading):
    format: Literal["json", "ndjson", "csv", "parquet", "xlsx"] = Field(
        "json", description="json has one object an element. The others have one row a value, unless `wide` is given."
    )
    wide: Switch = _switch("Write a table with one row an element, and a column for each property.")
    columns: list[str] = _repeatable("Only these columns of `wide`, where * is any text.", alias="column")
    decimal_comma: Switch = _switch("Write CSV with semicolons and decimal commas.")
    si: Switch = _switch("Convert all values to SI units.")
    entities: list[str] = _repeatable("Only this entity and its subtypes.", alias="entity")
    sets: list[str] = _repeatable("Only this set, where * is any text.", alias="set")

    def _options(self) -> dict[str, Any]:
        return super()._options() | {"entities": [name.strip() for each in self.entities for name in each.split(",")]}


class Constraints(_Binding):
    format: Literal["json", "text"] = Field("json", description="The listing's format.")


class Edit(_Writing):
    to: Form | None = _optional("The form of the result. By default, that of the model.")
    dry_run: Switch = _switch("Answer with what would change, as text.")
    no_lint: Switch = _switch("Answer with the model even if the edits cause errors.")


class Fix(_Linting):
    to: Form | None = _optional("The form of the result. By default, that of the model.")
    unsafe: Switch = _switch("Also apply the fixes that guess, such as a new GlobalId.")
    dry_run: Switch = _switch("Answer with the list of the fixes, as text.")


class Diff(_Reading):
    format: Literal["json", "text", "html"] = Field("json", description="The format of the difference.")


class Schema(Query):
    release: str | None = _optional("The release of a standard set. By default, its latest.")
    typescript: Switch = _switch("Answer with TypeScript types instead.")
    partial: Switch = _switch("Also accept documents without geometry or owner history.")


class Rules(Query):
    rule: str | None = _optional("A rule, a family, a code or a label. By default, all.", examples=["bounds/order"])
    format: Literal["json", "text"] = Field("json", description="The listing's format.")


def _wrong(parameter: str, cause: str) -> Refusal:
    return Refusal(Kind.WRONG_CALL, cause, {"parameter": parameter})
