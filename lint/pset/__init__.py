"""The `pset/` rules, which hold `Pset_` and `Qto_` sets to the standard's templates."""

__all__: list[str] = []
