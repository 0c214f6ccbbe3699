"""What the teacher is told at the end: the tasks that the class failed most, and its commonest mistakes."""

from collections import Counter
from collections.abc import Iterator
from statistics import mean

from .marks import Marked, works_in
from .work import Work

MOST_TASKS = 3
MOST_MISTAKES = 5


def summary(batch: list[Marked]) -> Iterator[str]:
    if flagged := [each for each in batch if each.flags]:
        yield "\nLook at these yourself:"
        yield from (f"  {each.submission.file}: {' '.join(each.flags)}" for each in flagged)
    for work in works_in(batch):
        yield from summary_of(work, [each for each in batch if each.submission.work == work])


def summary_of(work: Work, group: list[Marked]) -> Iterator[str]:
    files = "1 file" if len(group) == 1 else f"{len(group)} files"
    average = mean(each.mark for each in group)
    yield f"\n{str(work).capitalize()}: {files}, with a mean mark of {average:.1f} of {len(group[0].tasks)}."
    failed = [task for each in group for task in each.tasks if not task.has_passed]
    if failed:
        yield "  The tasks failed most:"
    for (number, name), count in Counter((task.number, task.name) for task in failed).most_common(MOST_TASKS):
        wrong = sum(task.number == number and task.verdict == "wrong" for task in failed)
        yield f"  {count:4}  task {number}, {name} ({wrong} wrong, {count - wrong} not done)"
    mistakes = Counter((task.name, task.mistake) for task in failed if task.mistake)
    if mistakes:
        yield "  The commonest mistakes:"
    for (name, mistake), count in mistakes.most_common(MOST_MISTAKES):
        yield f"  {count:4}  {name}: {mistake}"
