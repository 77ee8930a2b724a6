"""The limits on input."""

from dataclasses import dataclass

from ifcj.model.errors import LimitError, UsageError

# JSON parsers recurse, so the depth stays under Python's own limit.
_DEEPEST = 900

# How deep the lists of one attribute can be, whatever the limits say. No release declares more than 3 levels.
LIST_DEPTH = 100

# Models pack to between a third and a thirtieth of their size, and a bomb to a thousandth.
_RATIO, _LEAST_UNPACKED, _MOST_UNPACKED = 100, 128 << 20, 16 << 30


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """Sizes are in bytes. `depth` counts the lists and objects that stand in one another.

    Unless `unpacked_size` is given, an archive may hold 100 times its size: at least 128 MB, and at most 16 GB.
    """

    input_size: int = 32 << 30
    unpacked_size: int | None = None
    instance_size: int = 256 << 20
    depth: int = 500

    def __post_init__(self) -> None:
        if min(self.input_size, self.unpacked_limit(0), self.instance_size, self.depth) < 1:
            raise UsageError("a limit must be at least 1")
        if self.depth > _DEEPEST:
            raise UsageError(f"the depth limit can be {_DEEPEST} at most")

    def unpacked_limit(self, packed_size: int) -> int:
        """How much an archive of this size may hold."""
        if self.unpacked_size is not None:
            return self.unpacked_size
        return min(max(_RATIO * packed_size, _LEAST_UNPACKED), _MOST_UNPACKED)

    def refusal(self, limit: str, file: str, line: int | None = None, column: int | None = None) -> LimitError:
        """The error for input that is past `limit`, the name of one of the fields."""
        what = {
            "input_size": "the input is larger than {:,} bytes",
            "unpacked_size": "the archive unpacks to more than {:,} bytes",
            "instance_size": "one instance is longer than {:,} bytes",
            "depth": "values are nested more than {} deep",
        }[limit].format(getattr(self, limit))
        return LimitError(f"{what}; --max-{limit.replace('_', '-')} sets this limit", file, line, column)

    def depth_refusal(self, depth: int, file: str, line: int | None = None, column: int | None = None) -> LimitError:
        """The error for lists that are `depth` deep, which is past `self.depth` or `LIST_DEPTH`."""
        if depth > self.depth:
            return self.refusal("depth", file, line, column)
        return LimitError(
            f"lists are nested more than {LIST_DEPTH} deep, the depth limit of one value", file, line, column
        )
