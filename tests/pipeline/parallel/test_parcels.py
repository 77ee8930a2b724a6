"""What a spawned worker is sent. Both ends are in this process here."""

import gc
import mmap
import tempfile

import pytest

import ifcj
from ifcj.converter.spf.store import store_of
from ifcj.model.links import all_links
from ifcj.parallel.parcels import Packer, unpack
from ifcj.parallel.workers import Job

from support.project import spf

LONG_NAME = "n" * (1 << 20)


class Line:
    """A packer, and the memory of one worker."""

    def __init__(self):
        self.packer, self.known, self.kept = Packer(), set(), {}

    def send(self, state):
        with self.packer.packed(Job(max, state, []), self.known) as (labels, pickles):
            self.known.update(labels)
            self.size = sum(map(len, pickles))
            return unpack(pickles, self.kept).state


def model_named(name):
    return ifcj.read(spf(f"#10=IFCMATERIAL('{name}',$,$);"))


def test_a_later_stage_gets_the_same_model_and_store_without_their_being_sent_again():
    line, model = Line(), model_named("n" * 50_000)
    first = line.send(model)
    assert line.size > 50_000
    again, store = line.send((model, model.store))
    assert line.size < 500
    assert (again is first, store is first.store, again[10]["Name"]) == (True, True, "n" * 50_000)


def test_a_shared_memo_follows_its_model_and_no_other_does():
    line, model = Line(), model_named("oak")
    line.send(model)
    model.remember(all_links, ["worked out once"], share=True)
    model.remember(len, "only here")
    sent = line.send(model)
    assert (sent.memo(all_links), sent.memo(len)) == (["worked out once"], len(model))


def test_a_worker_forgets_a_model_that_this_process_has_let_go():
    line, staying = Line(), model_named("oak")
    line.send((staying, model_named("ash")))
    gc.collect()
    line.send(None)
    assert [each[10]["Name"] for each in line.kept.values() if isinstance(each, ifcj.Model)] == ["oak"]


def test_a_long_text_is_mapped_and_not_sent_and_leaves_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    line = Line()
    sent = line.send(model_named(LONG_NAME))
    assert line.size < 50_000
    assert sent[10]["Name"] == LONG_NAME
    text = store_of(sent).text
    assert isinstance(text, mmap.mmap)
    text.close()  # Windows shows the name until then.
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("to", ["spf", "json"])
def test_without_room_for_a_temporary_file_the_text_is_sent(to, tmp_path, monkeypatch):
    model = ifcj.read(ifcj.convert(model_named(LONG_NAME), to=to, lint=False).content)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert Line().send(model)[10]["Name"] == LONG_NAME
