"""The plain families as candidates."""

from engine.fitting.fit import Candidate

PLAIN: tuple[Candidate, ...] = ()
