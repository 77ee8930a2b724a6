"""Tells whether two SPF files hold the same model, with the shared tool that knows nothing of ifcj."""

import importlib.util
from functools import cache

from support.outside import need_shared


@cache
def _tool():
    spec = importlib.util.spec_from_file_location("same_model", need_shared("tools/same_model.py"))
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def difference(first, second, any_ids=False):
    return _tool().difference(first, second, any_ids)
