"""The rules on the names of standard sets, and of their properties and quantities."""

from collections.abc import Iterable, Iterator
from functools import cache

from ifcj.lint.pset.members import Member, prefixed_sets, properties, quantities, set_names
from ifcj.lint.rule import Example, Fault, example_file, model_rule
from ifcj.lint.settings import Settings
from ifcj.model.model import Model
from ifcj.model.wording import closest, counted, did_you_mean, listing, show
from ifcj.schemas.property_sets import standard_names, standard_property, standard_set
from ifcj.schemas.release import FIRST_CLASS, Release, load_release

_SET = """\
#10=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaa10',$,'{}',$,(#11));
#11=IFCPROPERTYSINGLEVALUE('{}',$,IFCBOOLEAN(.T.),$);"""
_QUANTITIES = """\
#10=IFCELEMENTQUANTITY('0aaaaaaaaaaaaaaaaaaa10',$,'{}',$,'BaseQuantities',(#11));
#11=IFCQUANTITYLENGTH('{}',$,$,4000.,$);"""
_GOOD_SET = _SET.format("Pset_WallCommon", "IsExternal")
_GOOD_QUANTITIES = _QUANTITIES.format("Qto_WallBaseQuantities", "Length")


@cache
def _stems(release: Release, prefix: str) -> list[str]:
    """The standard's names without the prefix, which would make any two of them look alike."""
    return [name.removeprefix(prefix) for name in standard_names(release) if name.startswith(prefix)]


def _nearest_set(release: Release, prefix: str, stem: str) -> str:
    meant = closest(stem, _stems(release, prefix))
    return f"; did you mean '{prefix}{meant}'?" if meant else ""


def _only_in(releases: Iterable[str]) -> str:
    names = list(releases)
    return f"; it is in {listing(names)}" if names else ""


def _unknown_sets(model: Model, prefix: str) -> Iterator[Fault]:
    release = model.release
    for name, numbers in prefixed_sets(model, prefix).items():
        if standard_set(release, name) or not _stems(release, prefix):
            continue
        elsewhere = _only_in(each for each in FIRST_CLASS if standard_set(load_release(each), name))
        hint = elsewhere + _nearest_set(release, prefix, name.removeprefix(prefix))
        headline = f"{show(name)} is not a standard set of {release.name}"
        for number in numbers:
            yield Fault(headline + hint, on=model[number], at="Name", found=name, headline=headline)


def _unknown_members(members: Iterable[Member], noun: str) -> Iterator[Fault]:
    hints: dict[str, str] = {}
    for member in (each for each in members if each.template is None):
        if member.path not in hints:
            releases = (
                each for each in FIRST_CLASS if standard_property(load_release(each), member.holder, member.name)
            )
            hints[member.path] = _only_in(releases) + did_you_mean(member.name, member.allowed)
        headline = f"{member.holder} has no {noun} {show(member.name)}"
        message = f"{headline} in {member.instance.model.release.name}{hints[member.path]}"
        yield Fault(message, on=member.instance, at="Name", found=member.name, headline=headline)


@model_rule(
    "pset/unknown-set",
    codes=("PSE001",),
    advice="Correct the name, or give a set of your own a name that does not start with Pset.",
    mender="modeller",
    example=Example(_SET.format("Pset_WallComon", "IsExternal"), _GOOD_SET),
)
def unknown_set(model: Model, settings: Settings) -> Iterator[Fault]:
    """A property set whose name starts with `Pset_` is one that the release defines.

    The prefix is reserved, so that programs can trust what such a set holds. Letter case counts.
    """
    return _unknown_sets(model, "Pset_")


@model_rule(
    "pset/unknown-quantity-set",
    codes=("QTY001",),
    advice="Correct the name, or give a set of your own a name that does not start with Qto_.",
    mender="modeller",
    example=Example(_QUANTITIES.format("Qto_WallQuantities", "Length"), _GOOD_QUANTITIES),
)
def unknown_quantity_set(model: Model, settings: Settings) -> Iterator[Fault]:
    """A quantity set whose name starts with `Qto_` is one that the release defines.

    The prefix is reserved, so that programs can trust what such a set holds. Letter case counts.
    """
    return _unknown_sets(model, "Qto_")


@model_rule(
    "pset/unknown-property",
    codes=("PSE001",),
    advice="Correct the name, or move the property to a set of your own.",
    mender="modeller",
    example=Example(_SET.format("Pset_WallCommon", "IsExterior"), _GOOD_SET),
)
def unknown_property(model: Model, settings: Settings) -> Iterator[Fault]:
    """A standard property set holds only the properties that the release defines for it.

    Programs and checks look a property up by its exact name, and do not find it under another.
    """
    return _unknown_members(model.memo(properties), "property")


@model_rule(
    "pset/unknown-quantity",
    codes=("QTY001",),
    advice="Correct the name, or move the quantity to a set of your own.",
    mender="exporter",
    example=Example(_QUANTITIES.format("Qto_WallBaseQuantities", "Lenght"), _GOOD_QUANTITIES),
)
def unknown_quantity(model: Model, settings: Settings) -> Iterator[Fault]:
    """A standard quantity set holds only the quantities that the release defines for it.

    A take-off looks a quantity up by its exact name, and does not find it under another.
    """
    return _unknown_members(model.memo(quantities), "quantity")


@model_rule(
    "pset/lookalike-name",
    severity="warning",
    codes=("PSE002",),
    headline="A custom property set has a name that looks like a standard one",
    advice="Start the names of your own sets with something other than Pset.",
    mender="modeller",
    example=Example(_SET.format("PSet_Acme", "Painted"), _SET.format("Acme_Finish", "Painted")),
)
def lookalike_name(model: Model, settings: Settings) -> Iterator[Fault]:
    """The name of a custom property set does not start with `pset`, in any letter case.

    People take such a set for one of the standard's, and programs do not. Each name is reported once, on its first set.
    """
    for name, numbers in model.memo(set_names)["Pset_"].items():
        if name[:4].lower() == "pset" and not name.startswith("Pset_"):
            others = f" (and {counted(len(numbers) - 1, 'more set')} of this name)" if len(numbers) > 1 else ""
            hint = _nearest_set(model.release, "Pset_", name[4:].lstrip("_ "))
            message = f"{show(name)} starts like the name of a standard set, but is none{others}{hint}"
            yield Fault(message, on=model[min(numbers)], at="Name", found=name)


@model_rule(
    "pset/unchecked",
    severity="note",
    codes=("PSE001", "QTY001"),
    headline="Some sets could not be compared with the standard",
    advice="Export the model as IFC4 or IFC4X3_ADD2 to have them checked.",
    mender="modeller",
    example=Example(example_file(_GOOD_SET, "IFC4X1"), example_file(_GOOD_SET)),
)
def unchecked(model: Model, settings: Settings) -> Iterator[Fault]:
    """Each `Pset_` and `Qto_` set could be compared with a template.

    ifcj has the templates of IFC2X3, IFC4 and IFC4X3_ADD2. IFC2X3 defines no quantity sets.
    """
    for prefix in ("Pset_", "Qto_"):
        count = sum(map(len, prefixed_sets(model, prefix).values()))
        if count and not _stems(model.release, prefix):
            sets = counted(count, f"{prefix} set")
            yield Fault(f"ifcj has no {prefix} templates for {model.release.name}, so it did not check {sets}")
