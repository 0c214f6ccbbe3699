"""Mark labs and homework, and write a table of marks and a page of feedback for each file.

This runs the students' code with your rights, and is no sandbox. docs/marking.md says what to do about that.
"""

import argparse
import os
import re
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import count
from pathlib import Path

from marking import feedback, table
from marking.files import files_in
from marking.marks import Marked, flag_odd_ones_out
from marking.submissions import Submission, read_submission
from marking.summary import summary
from marking.supervisor import Limits, mark

from bvns_helpers.support.printing import print_safely

USUAL_LIMITS = Limits(seconds=30, megabytes=1000)
MOST_USUAL_JOBS = 4  # Each may take the limit's worth of memory.
WARNING = "This runs the students' code with your rights. It is no sandbox: see docs/marking.md."


def show(line: str) -> None:
    """A file's name or an error's text could hold codes that steer the terminal."""
    print_safely(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", line))
    sys.stdout.flush()


def mark_all(submissions: list[Submission], limits: Limits, jobs: int) -> list[Marked]:
    stop = threading.Event()
    with ThreadPoolExecutor(jobs) as pool:
        futures = [pool.submit(mark_one, submission, limits, stop) for submission in submissions]
        try:
            for done, future in enumerate(as_completed(futures), start=1):
                show(f"[{done}/{len(futures)}] {outcome(future.result())}")
        except BaseException:
            stop.set()
            pool.shutdown(cancel_futures=True)
            raise
    batch = [future.result() for future in futures]
    flag_odd_ones_out(batch)
    return batch


def mark_one(submission: Submission, limits: Limits, stop: threading.Event) -> Marked:
    try:
        return mark(submission, limits, stop)
    except Exception as error:  # Nothing that one submission does may stop the batch.
        marked = Marked(submission)
        marked.flag(f"Marking it failed: {error!r}.")
        return marked


def outcome(marked: Marked) -> str:
    result = f"{marked.mark} of {len(marked.tasks)}" if marked.tasks else "not marked"
    return f"{marked.submission.file}: {result}{', flagged' if marked.flags else ''}"


def feedback_folder(output: Path) -> Path:
    return output.with_name(f"{output.stem}_feedback")


def written_by_marking(output: Path) -> Callable[[Path], bool]:
    """Recognise earlier tables and feedback, in case --output lies among the submissions."""
    ours = re.compile(rf"{re.escape(output.stem)}(_feedback)?(_earlier_\d+)?(\.csv|\.xlsx)?")

    def is_ours(path: Path) -> bool:
        places = [path.resolve(), path.resolve().parent]
        is_beside_output = any(
            place.parent == output.parent and ours.fullmatch(place.name) for place in places
        )
        return is_beside_output and path.suffix in (".html", *table.WRITERS)

    return is_ours


def set_aside(path: Path) -> None:
    """The teacher may have added to earlier marks or feedback, so they are never written over."""
    if path.exists():
        stem, suffix = (path.stem, path.suffix) if path.is_file() else (path.name, "")
        names = (path.with_name(f"{stem}_earlier_{number}{suffix}") for number in count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        show(f"The earlier {path.name} is kept as {kept.name}.")


def write_results(batch: list[Marked], output: Path) -> None:
    folder = feedback_folder(output)
    names = feedback.page_names(each.submission.file for each in batch)
    rows = table.rows_of(batch, [f"{folder.name}/{name}" for name in names])
    set_aside(output)
    set_aside(folder)
    output.write_bytes(table.WRITERS[output.suffix.lower()](rows))
    folder.mkdir()
    for each, name in zip(batch, names, strict=True):
        (folder / name).write_bytes(feedback.page_for(each))
    show(f"Wrote {output}, and the feedback in {folder}.")


def check_output(output: Path) -> None:
    """Find out now, and not after the marking, that the table cannot be written."""
    if output.suffix.lower() not in table.WRITERS:
        raise SystemExit(f"--output must end in .csv or .xlsx, and is {output.name}.")
    output.parent.mkdir(parents=True, exist_ok=True)
    is_new = not output.exists()
    output.open("ab").close()
    if is_new:
        output.unlink()


def positive(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise argparse.ArgumentTypeError(f"must be above 0 and under a million, and is {text}")
    return float(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python make.py mark", description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder or a zip file of submissions, or a single one")
    parser.add_argument("--output", type=Path, default="marks.csv", help="a .csv or .xlsx file")
    parser.add_argument(
        "--seconds", type=positive, default=USUAL_LIMITS.seconds, help="allowed for each task"
    )
    parser.add_argument(
        "--megabytes", type=positive, default=USUAL_LIMITS.megabytes, help="allowed for each file"
    )
    jobs = min(os.cpu_count() or 1, MOST_USUAL_JOBS)
    parser.add_argument("--jobs", type=positive, default=jobs, help="how many files to mark at once")
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    place, output = arguments.folder.expanduser(), arguments.output.expanduser().resolve()
    if not place.exists():
        raise SystemExit(f"There is no folder or file {place}.")
    try:
        check_output(output)
        submissions = [read_submission(file) for file in files_in(place, written_by_marking(output))]
        if not submissions:
            raise SystemExit(f"{place} holds no files to mark.")
        show(WARNING)
        batch = mark_all(
            submissions, Limits(arguments.seconds, arguments.megabytes), max(1, int(arguments.jobs))
        )
        write_results(batch, output)
    except OSError as error:
        raise SystemExit(
            f"Cannot write the marks: {error}. If a spreadsheet has them open, close it."
        ) from None
    except KeyboardInterrupt:
        raise SystemExit("Stopped. No marks were written.") from None
    for line in summary(batch):
        show(line)


if __name__ == "__main__":
    main()
