"""Runs the same job with the array code and with its plain twins, whatever the size of the input."""

from contextlib import ExitStack, contextmanager
from unittest.mock import patch

from ifcj.converter import signatures
from ifcj.converter.spf import scan, store, templates
from ifcj.model import arrays, work

from support.project import spf

GUID = "0aaaaaaaaaaaaaaaaaaaa1"


@contextmanager
def reading(with_arrays, batch_bytes=store.BATCH_BYTES, most_remembered=templates.MOST_TEMPLATES):
    settings = [
        (work, "_ARRAYS_FROM", 0 if with_arrays else 1 << 60),
        (store, "_FEWEST_FOR_ARRAYS", 0),
        # Of several syntax errors, the one that is met first depends on where the batches end.
        (store, "BATCHES_A_STEP", 1),
        (arrays, "_ITEMS_A_STEP", 7),
        (scan, "BATCH_BYTES", batch_bytes),
        (store, "BATCH_BYTES", batch_bytes),
        (templates, "MOST_TEMPLATES", most_remembered),
        (signatures, "_MOST_REMEMBERED", most_remembered),
    ]
    with ExitStack() as stack:
        for setting in settings:
            stack.enter_context(patch.object(*setting))
        yield


def assert_twins_agree(outcome, source, *settings):
    with reading(False, *settings):
        plain = outcome(source)
    with reading(True, *settings):
        assert outcome(source) == plain


def awkward_file(chance):
    """Statements that are mostly plain, so that the array code meets each oddity among others that it can read."""

    def pick(usual, *odd):
        return chance.choice(odd) if chance.random() < oddness else usual

    def gap():
        return pick("", " ", "\t", "\r\n", "\f", " " * 50, "/* it's #1=A(); */", "\\N\\")

    def number(usual):
        return "#" + pick(f"{usual}", "1", "007", f"{2**32 + usual}", "9" * 15, "0" * 15 + "2", "1\n2")

    def value():
        texts = "'a;b'", "'#3=A(#4);'", "'it''s'", "''''", "''", "'/*'", r"'\S\''", r"'\X2\00'", "',)'", "'é'"
        texts += r"'\X\C3\X\A4'", "'a''/*b'", r"'\\S\'"
        numbers = "-0", "007", "+1", "1E5", "1.e5", "1.E400", "9" * 16, "-", "1-2", "0.10", "nan(0)", '"0"', "1\n.5"
        odd = *numbers, "1.#INF", "#-1", "#", "(#1,)", "(#1 , )", "(#1,  )", "( )", r"'\\'", "'a'\n'b'"
        reference = number(chance.randint(1, size + 2))
        return gap() + pick(chance.choice([reference, reference, chance.choice(texts), "(1.,2)", "$"]), *odd) + gap()

    def statement(own):
        keyword = pick(chance.choice(["IFCWALL", "IFCPOLYLINE", "IfcPolyLoop", "ifcgroup"]), "A" * 120, "!USER", "_2")
        first = pick(f"'{GUID}'", "'short'", f"'{GUID}''s'", f"'4{GUID[1:]}'", "$")
        values = ",".join([gap() + first + gap(), *(value() for _ in range(chance.randrange(4)))])
        plain = f"{gap()}{number(own)}{gap()}={gap()}{keyword}{gap()}({values}){gap()};"
        return pick(plain, ";", f"#{own}=(A(#1)B(2));", f"#{own}=IFCWALL();", "ENDSEC;DATA;")

    size, oddness = chance.randint(1, 30), chance.choice([0, 0.005, 0.02, 0.1])
    source = spf(chance.choice(["\n", "\r\n", ""]).join(map(statement, range(1, size + 1))), project=False)
    if chance.random() < 0.4:
        at = chance.randrange(source.index(b"DATA;"), len(source))
        damage = chance.choice([b"", *(bytes([each]) for each in b"';#=(), 1x\"\0\xff")])
        source = source[:at] + damage + source[at + chance.choice([0, 0, 1, 5, 10_000]) :]
    return source
