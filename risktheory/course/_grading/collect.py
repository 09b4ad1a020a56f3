"""Adding a download, or a folder of uploads, to the course. No earlier upload is lost."""

import hashlib
import itertools
import shutil
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from risktheory._installation import CommandError
from risktheory.course._grading.choice import choose, has_answers
from risktheory.course._grading.gradebook import Marks
from risktheory.course._grading.records import Assignment, Record
from risktheory.course._grading.submissions import (
    copy_contents,
    digest,
    fingerprint,
    stage,
)
from risktheory.course._platforms import canvas
from risktheory.course._platforms.archive import free_name, unpack
from risktheory.course._platforms.download import class_folder, files, find_uploads
from risktheory.course._platforms.upload import Identity, Upload


def collect(assignment: Assignment, source: Path, marks: Marks, *, late: bool) -> None:
    """Copy each upload in `source` to submitted/. If `late`, what is new or changed is late."""
    if source.resolve() == assignment.root / "submitted":  # as by nbgrader collect
        if late:
            raise CommandError("--late applies to new uploads: give their zip or folder")
    else:
        with TemporaryDirectory() as scratch:
            _add_all(assignment, _uploads(assignment, source, Path(scratch)), marks, late)
    if not assignment.students():
        raise CommandError(f"{source} holds no submissions of {assignment.name}")
    for student in assignment.students():
        _put_in_place(assignment, student, marks)


def _put_in_place(assignment: Assignment, student: str, marks: Marks) -> None:
    """In a folder from nbgrader collect, the worked notebook may have another name."""
    notebook = assignment.notebook("submitted", student)
    if notebook.exists() and has_answers(notebook, assignment.name) is not False:
        return
    chosen, notes = choose(notebook.parent, assignment.name, {})
    if notebook.exists():
        if chosen and has_answers(chosen, assignment.name) is False:
            return
        marks.ask_for_review(student)
        notebook.rename(free_name(notebook.with_stem(f"{notebook.stem}-untouched")))
    if chosen:
        shutil.copyfile(chosen, notebook)
        assignment.save_record(student, replace(assignment.record(student), notes=notes))


def _uploads(assignment: Assignment, source: Path, scratch: Path) -> list[Upload]:
    if not source.exists():
        raise CommandError(f"there is no folder or zip archive {source}")
    if assignment.root.is_relative_to(source.resolve()):
        raise CommandError(f"{source} holds the course: give a folder of submissions only")
    if source.is_dir():
        folder = class_folder(source, assignment.name, at_least=3)
    elif source.suffix.lower() == ".ipynb":
        raise CommandError(f"{source} is one notebook: give a folder or a zip archive that has it")
    else:
        unpack(source, scratch, max_files=20_000, max_megabytes=2048)
        folder = class_folder(scratch, assignment.name, at_least=2)
    identities = {student: assignment.identity(student) for student in assignment.students()}
    known = {s for s, identity in identities.items() if identity.platform and s == identity.student}
    uploads = find_uploads(folder, assignment.name, known)
    suffixes = {f.suffix.lower() for u in uploads for item in u.items for f in files(item.path)}
    if not suffixes & {".ipynb", ".zip"} and not any(u.identity.platform for u in uploads):
        raise CommandError(f"{source} holds no notebooks")
    return uploads


def _add_all(assignment: Assignment, uploads: list[Upload], marks: Marks, late: bool) -> None:
    earlier = assignment.students()
    known = {Identity(student).key: student for student in earlier}
    known |= {assignment.identity(student).key: student for student in earlier}
    present = set()
    for upload in uploads:
        identity = upload.identity
        student = identity.student
        if student not in earlier:
            student = (
                known.get(identity.key)
                or known.get(Identity(student).key)
                or _under_older_name(assignment, upload, earlier)
                or student
            )
        present.add(student)
        record = assignment.record(student)
        if identity.platform or student not in earlier:
            record.name, record.platform = identity.name, identity.platform
            record.number, record.other_numbers = identity.number, list(identity.other_numbers)
        try:
            _add(assignment, student, upload, record, marks, late)
            record.copy_failure = ""
        except OSError as error:
            record.copy_failure = f"the upload could not be copied ({error!s:.200})"
            assignment.folder("submitted", student).mkdir(parents=True, exist_ok=True)
        assignment.save_record(student, record)
    if any(canvas.is_anonymous(upload.identity) for upload in uploads):
        print(f"These marks cannot be exported: {canvas.ANONYMOUS}.")
    if others := len(set(earlier) - present):
        print(f"Also in the results: {others} who handed in earlier.")


def _under_older_name(assignment: Assignment, upload: Upload, earlier: list[str]) -> str | None:
    """Find a group's work that was stored, with its hand marks, before groups were understood."""
    name, number = upload.identity.name, upload.identity.number
    if name in earlier and str(assignment.record(name).attachment) == number:
        return name  # team_1, whose user's number was taken for that of the file
    whole_names = (i.path.name if i.path.is_dir() else i.path.stem for i in upload.items)
    return next((whole for whole in whole_names if whole in earlier), None)


def _add(
    assignment: Assignment, student: str, upload: Upload, record: Record, marks: Marks, late: bool
) -> None:
    target, archive = (assignment.folder(step, student) for step in ("submitted", "replaced"))
    with TemporaryDirectory() as scratch:
        staged, notes = stage(upload, assignment.name, Path(scratch))
        contents, latest = digest(staged), upload.latest
        signature, unnamed = _signature(upload, contents), fingerprint(staged)
        current = digest(target) if target.exists() else None
        changed = contents != current
        is_old_download = current is not None and (
            signature in record.uploads or 0 < latest.attachment < record.attachment
        )
        is_kept_out = changed and (
            is_old_download
            or (unnamed in _seen(record, archive) and not _is_a_return(upload, record, current))
        )
        if is_kept_out:
            print(
                f"Kept the later version of {student}'s work that the course already has. The one "
                f"given here came earlier. To grade it all the same, copy it to {target}."
            )
        elif changed:
            record.flagged_late = late or (record.flagged_late and not latest.attachment)
            record.late |= late
            assignment.save_record(student, record)  # an interruption must not forget this
            marks.ask_for_review(student)
            _replace(target, staged, archive)
    if is_old_download:
        return
    if latest.attachment:  # a new download knows of any extension that was given since the last
        record.late, record.attachment = latest.late or record.flagged_late, latest.attachment
    if not is_kept_out:
        record.notes = notes
        record.downloaded = contents if upload.identity.platform else record.downloaded
    record.uploads.append(signature)
    record.contents = list(dict.fromkeys([*record.contents, unnamed]))


def _seen(record: Record, archive: Path) -> set[str]:
    """Return the fingerprints of the earlier uploads. An older record does not list them."""
    return {*record.contents, *map(fingerprint, archive.glob("*"))}


def _is_a_return(upload: Upload, record: Record, current: str | None) -> bool:
    """Say whether somebody has gone back to an earlier version on purpose.

    A download that only repeats the version which the instructor has mended is no such return.
    """
    if current is None or (record.platform and not upload.identity.platform):
        return True
    is_the_same_file = 0 < upload.latest.attachment == record.attachment
    return bool(upload.identity.platform) and current == record.downloaded and not is_the_same_file


def _signature(upload: Upload, contents: str) -> str:
    """Tell a download that is given again from a new download of the same files."""
    times = [(file.name, file.stat().st_mtime) for i in upload.items for file in files(i.path)]
    return hashlib.sha256(ascii((contents, times)).encode()).hexdigest()


def _replace(target: Path, staged: Path, archive: Path) -> None:
    """Put `staged` at `target`, moving what was there to the first free archive/1, archive/2 ..."""
    draft = target.with_name(f".{target.name}.part")
    shutil.rmtree(draft, ignore_errors=True)
    copy_contents(staged, draft)
    if target.exists():
        archive.mkdir(parents=True, exist_ok=True)
        places = (archive / str(number) for number in itertools.count(1))
        target.rename(next(place for place in places if not place.exists()))
    draft.rename(target)
