"""Generates SPF models from the release tables, with sound and faulty values in every spelling."""

import random
import re

from hypothesis import strategies as st

from ifcj.converter.spf.strings import encode
from ifcj.schemas.release import RELEASES, Aggregate, Entity, Enumeration, Select, base_of, load_release

from support.project import spf

_REALS = ("0.", "-0.", "1.", "1.5", "-2.25E-3", "1.E22", "+3.0", "007.5", "1e5", ".5", "0.123456", "5.E-324", "1.7E308")
_INTEGERS = ("0", "1", "-7", "+2", "012", "987654", "9007199254740991", "9007199254740993", "1" + "0" * 25)
_LITERALS = ("''", "'sample text'", r"'\S\''", "'a'';#1=B('", r"'\X\E9\\ %s%%'", "'/* é */'", "'a\nb'", r"'C:\d\'")
_ODD = ("$", "*", "()", "(())", ".T.", ".U.", ".ODD.", '"0F"', "1.#INF", "-nan(ind)", "$$", "#-1", "#999", "ODD(1)")
_GAPS = ("",) * 30 + (" ", "\n", "\r\n\t", "/**/", "/* ';= */")
# A comment or a string, which are taken whole, or a digit.
_CHANGEABLE = re.compile(r"/\*.*?\*/|'(?:\\S\\.|''|[^'])*'|\d", re.S)
_GUID_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"

texts = st.lists(st.text(max_size=12).map(encode), max_size=4)
reals = st.lists(st.floats(allow_nan=False, allow_infinity=False).map(lambda real: f"{real:.17E}"), max_size=4)


@st.composite
def models(draw, twins=False):
    """Hypothesis picks the release, how faulty the model is and some literals. A seed picks the many small things."""
    release = load_release(draw(st.sampled_from(RELEASES)))
    maker = Maker(release, draw(st.integers(0, 2**32)), draw(st.sampled_from([0, 0.05, 0.4])), draw(texts), draw(reals))
    return maker.file([maker.chance.choice(release.entities()) for _ in range(draw(st.integers(1, 6)))] * 3, twins)


class Maker:
    def __init__(self, release, seed, faultiness, texts=(), reals=()):
        self.release, self.chance, self.faultiness = release, random.Random(seed), faultiness
        self.simple = {
            "STRING": (*_LITERALS, *texts, f"'{'x' * 256}'"),
            "REAL": (*_REALS, *reals),
            "INTEGER": _INTEGERS,
            "NUMBER": (*_REALS, *_INTEGERS),
            "BOOLEAN": (".T.", ".f."),
            "LOGICAL": (".T.", ".F.", ".U."),
            "BINARY": ('"0"', '"0ff"', '"00110"', '"23A"'),
        }
        self.entities = {}

    def file(self, entities, twins=False):
        """The bytes of a model with an instance of each of these entities, and with some that they refer to."""
        numbers = self.chance.sample(range(len(entities) * 3), len(entities))
        self.entities = dict(zip(numbers, entities, strict=True))
        self.entities[10**14 + 7] = self.release.entity("IfcCartesianPoint")
        lines = [self._instance(number, entity) for number, entity in self.entities.items()]
        if twins:
            lines += [self._twin(number, line) for number, line in enumerate(lines * 3, 5000)]
        return spf("\n".join(lines), self.release.name, project=False)

    def _twin(self, number, line):
        """The statement under another #number. Some of its digits and strings may differ, but not its outline."""

        def changed(token):
            if token[0].startswith("/") or self.chance.random() < 0.7:
                return token[0]
            return self.chance.choice(("'a'", f"'{'x' * 256}'") if token[0].startswith("'") else "0123456789")

        return f"#{number}" + _CHANGEABLE.sub(changed, line.lstrip("#0123456789"))

    def _instance(self, number, entity):
        values = [self._attribute(each) for each in entity.attributes]
        name = entity.name.upper()
        if self._faulty():
            name, values = self.chance.choice([(name, values[:-1]), (name, [*values, "1."]), ("IFCNEW", values)])
        body = name + self._list(values)
        return f"#{number}{self._gap()}={f'({body}OTHER())' if self._faulty() and self._faulty() else body};"

    def _attribute(self, attribute):
        if self._faulty():
            return self.chance.choice(self.chance.choice([_ODD, *self.simple.values()]))
        if attribute.name == "GlobalId":
            return f"'1{''.join(self.chance.choices(_GUID_DIGITS, k=21)) if not self._faulty() else '0' * 21}'"
        if attribute.derived or (attribute.optional and self.chance.random() < 0.3):
            return "*" if attribute.derived else "$"
        return self._value(attribute.type)

    def _value(self, declared):
        base, choice = base_of(declared), self.chance.choice
        if self._faulty() and self._faulty():
            return choice(_ODD)
        if isinstance(base, Aggregate):
            long = not base.max and self.chance.random() < 0.05
            return self._list([self._value(base.item) for _ in range(40 if long else base.min + self._faulty())])
        if isinstance(base, Select) and base.values and (not base.entities or self.chance.random() < 0.5):
            name = choice(sorted(base.values))
            return f"{name.upper()}({self._value(base.values[name])})"
        if isinstance(base, Entity | Select):
            family = self.release.family(base.name)
            return f"#{choice([n for n, each in self.entities.items() if each.name in family] or [*self.entities])}"
        return f".{choice(base.items)}." if isinstance(base, Enumeration) else choice(self.simple[base.name])

    def _list(self, values):
        return f"({','.join(self._gap() + each + self._gap() for each in values)})"

    def _gap(self):
        return self.chance.choice(_GAPS)

    def _faulty(self):
        return self.chance.random() < self.faultiness
