"""Run a command on its subject: one family, or each record of a file, in input order."""

import sys
import warnings
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import click

from saturna import Diagram, SaturnaError, Stacks
from saturna.cli import subjects, terminal
from saturna.cli.options import Rules
from saturna.progress import track

if TYPE_CHECKING:
    from saturna.formats import Record


@dataclass(frozen=True)
class Case:
    """One family to answer for, from the length `start` on. The rest describes a record."""

    family: Stacks
    start: int
    name: str | None = None
    place: int = 0
    structures: tuple[Diagram, ...] = ()


class Header(str):
    """Text that a batch prints once, before its first results."""


class BadRequestError(SaturnaError):
    """Options that no record could meet, so the batch stops."""


class _Message(NamedTuple):
    kind: str  # "warning", "error" (the batch goes on), "stop" or "done"
    text: str = ""


Work = Callable[[Case], Iterable[str]]
Prepare = Callable[[int, "Record"], Case]
_Task = tuple[str, Case] | _Message


def run_on_subject(
    work: Work, subject: str, rules: Rules, jobs: int, scheduler: str | None, ranges: bool = False
) -> None:
    """Print what `work` makes of each case. For a file, `work` must be picklable."""
    lengths = subjects.lengths(subject)
    if lengths is None and subjects.is_file(subject, rules.pairs):
        rules.for_sequences()
        run_on_file(partial(sequence_case, rules), work, subject, jobs, scheduler)
        return
    if lengths is None:
        family = rules.of_sequence(subject)
    elif lengths.start == lengths[-1] or ranges:
        family = rules.of_length(lengths[-1])
    else:
        raise SaturnaError("a range of lengths goes with count, table and plot only")
    for text in work(Case(family, family.n if lengths is None else lengths.start)):
        terminal.write(text)


def run_on_structures(
    work: Work, argument: str, rules: Rules, sequence: str | None, jobs: int, scheduler: str | None
) -> None:
    """Print what `work` makes of a typed structure, or of each record's structures."""
    letters = None if sequence is None else subjects.sequence(sequence, rules.pairs)
    if (structure := subjects.structure(argument)) is None:
        run_on_file(partial(structure_case, rules, letters), work, argument, jobs, scheduler)
        return
    family = rules.of_structure(structure, letters)
    for text in work(Case(family, family.n, structures=(structure,))):
        terminal.write(text)


def structure_case(rules: Rules, sequence: str | None, place: int, record: "Record") -> Case:
    """A record's structures, under `sequence`, or else the record's own, or else none."""
    if not record.structures:
        raise SaturnaError("it holds a sequence but no structure")
    family = rules.of_structure(record.structures[0], sequence or record.sequence)
    return Case(family, family.n, record.name, place, record.structures)


def sequence_case(rules: Rules, place: int, record: "Record") -> Case:
    """The family of a record's sequence."""
    family = rules.of_sequence(subjects.sequence_of(record))
    return Case(family, family.n, record.name, place)


def run_on_file(prepare: Prepare, work: Work, path: str, jobs: int, scheduler: str | None) -> None:
    """Print what `work` makes of each record, and report the records that fail."""
    from saturna.workers import ordered_map

    # Another process must hand over a record's results whole; this one can stream them.
    each = _events if (jobs, scheduler) == (1, None) else _all_events
    results = ordered_map(partial(each, work), _tasks(prepare, path), jobs, scheduler)
    seen: Counter[str] = Counter()
    for events in track(results, None, "records"):
        for event in events:
            if isinstance(event, Header):
                terminal.write("" if seen["header"] else event)
                seen["header"] += 1
            elif isinstance(event, str):
                terminal.write(event)
            elif event.kind == "stop":
                raise SaturnaError(event.text)
            else:
                seen[event.kind] += 1
                sys.stdout.flush()
                if event.kind != "done":
                    terminal.report(*event)
    if seen["error"]:
        raise click.exceptions.Exit(1 if seen["done"] else 2)


def _tasks(prepare: Prepare, path: str) -> Iterator[_Task]:
    """Cases are made here, in one thread, so that each warning finds its record."""
    unread: deque[_Message] = deque()
    try:
        records = subjects.records(path, lambda e: unread.append(_Message("error", str(e))))
        for place, record in enumerate(records):
            while unread:
                yield unread.popleft()
            where = subjects.place_of(record)
            with warnings.catch_warnings(record=True) as caught:
                try:
                    task: _Task = where, prepare(place, record)
                except SaturnaError as error:
                    task = _failure(where, error)
            yield from (_Message("warning", f"{where}: {each.message}") for each in caught)
            yield task
    except SaturnaError as error:
        unread.append(_Message("stop", str(error)))
    yield from unread


def _events(work: Work, task: _Task) -> Iterator[str | _Message]:
    if isinstance(task, _Message):
        yield task
        return
    where, case = task
    try:
        yield from work(case)
    except SaturnaError as error:
        yield _failure(where, error)
    else:
        yield _Message("done")


def _all_events(work: Work, task: _Task) -> list[str | _Message]:
    return list(_events(work, task))


def _failure(where: str, error: SaturnaError) -> _Message:
    if isinstance(error, BadRequestError):
        return _Message("stop", str(error))
    return _Message("error", f"{where}: {error}")
