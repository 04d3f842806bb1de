"""Policies: spelled, calibrated, saved and loaded."""

from __future__ import annotations

import json
import os
import uuid
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

from . import _native
from ._types import Direction, Numbers, Scores


class Policy:
    """A rule that chooses k. It is immutable, compares by value, and pickles.

    Wherever a policy is asked for, its spelling will do. `taak.calibrate` learns one from labels.

    Args:
        spelling: As in Rust and on the command line: "band", "taak:window=sqrt,min-tail=10",
            "top:10". None is the default policy.
        **options: More of its options, such as the paper's `delta` and `n_min` for "taak".

    Raises:
        ValueError: The text spells no policy. The message lists the choices.

    >>> Policy("taak: min_tail=10, window=sqrt")
    Policy('taak:window=sqrt,min-tail=10')
    >>> Policy("taak", delta=3, n_min=10)
    Policy('taak:window=3,min-tail=10')
    """

    __slots__ = ("_native",)

    def __init__(self, spelling: str | None = None, **options: str | float) -> None:
        for key, value in options.items():
            spelling = spelling or str(Policy())
            spelling += f"{',' if ':' in spelling else ':'}{key}={value}"
        self._native = _native.Policy(spelling)

    @property
    def directions(self) -> tuple[Direction, ...]:
        """The direction of each list that a calibrated policy learned from; empty for others."""
        return tuple(self._native.directions())

    @property
    def needs_costs(self) -> bool:
        """Whether it was learned with costs, and so needs them to cut."""
        return self._native.needs_costs()

    def probabilities(self, scores: Scores, *, costs: Numbers | None = None) -> list[float | None]:
        """Return the probability that each result is relevant, in the order of `scores`.

        It is None for a result that has no score, or lies beyond the depth.

        Raises:
            ValueError: As for `cut`, or the policy was not learned from labels.
        """
        return self._native.probabilities(scores, costs)

    @classmethod
    def from_json(cls, text: str) -> Policy:
        """Read the contents of a policy file. Raises ValueError if they are not one."""
        return cls._wrap(_native.Policy.from_json(text))

    def to_json(self) -> str:
        """Return the contents of a policy file. Raises ValueError unless it is calibrated."""
        return self._native.to_json()

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Policy:
        """Read a file that `save` or `taak calibrate` wrote.

        Raises:
            OSError: The file cannot be read.
            ValueError: It is not a policy file.
        """
        data = Path(path).read_bytes()
        try:
            # An editor or a Windows shell may have added a byte-order mark, or saved UTF-16.
            return cls.from_json(data.decode(json.detect_encoding(data)))
        except ValueError as error:
            raise ValueError(f"{os.fspath(path)}: {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a calibrated policy to a file that Python, Rust and the command line read.

        The file is replaced in one step, so a failed write leaves an older one intact.
        """
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}")
        try:
            draft.write_text(self.to_json(), encoding="utf-8")
            draft.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        finally:
            draft.unlink(missing_ok=True)

    @classmethod
    def _wrap(cls, native: _native.Policy) -> Policy:
        policy = cls.__new__(cls)
        policy._native = native
        return policy

    def __str__(self) -> str:
        return str(self._native)

    def __repr__(self) -> str:
        # A calibrated policy's spelling holds its whole model.
        summary = self._native.summary()
        return f"Policy({str(self)!r})" if summary is None else f"<Policy {summary}>"

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Policy) else NotImplemented

    def __hash__(self) -> int:
        return hash(str(self))

    def __reduce__(self) -> tuple[type[Policy], tuple[str]]:
        return Policy, (str(self),)


PolicyLike: TypeAlias = Policy | str | os.PathLike[str] | None


def as_policy(policy: PolicyLike) -> Policy:
    """The policy that a `policy` argument stands for."""
    if isinstance(policy, Policy):
        return policy
    if policy is None or (isinstance(policy, str) and not policy.lower().endswith(".json")):
        return _parse(policy)
    if isinstance(policy, str | os.PathLike):
        return Policy.load(policy)
    raise TypeError(f"`policy` must be a spelling, a Policy or a path, not {type(policy).__name__}")


_parse = lru_cache(Policy)
