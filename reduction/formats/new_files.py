"""Writes several new files so that all of them appear, or none, and no file is replaced.

Each is first written as a draft, in a hidden folder beside its place. At the end all are linked into place, which the
system refuses if the name is taken. If any link fails, those before it are removed again. Signals wait meanwhile.
A file that is there already with the same bytes is no obstacle.
"""

import filecmp
import os
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from cnf.input_files import FilePath
from reduction.formats.file_access import draft_name, writing
from reduction.runtime.errors import InputError
from reduction.runtime.signals import signals_held_back, unwinding_on_sigterm


def refuse_existing(paths: Iterable[FilePath], advice: str) -> None:
    """Fail before long work, and not after it, if one of these files is there already. `advice` says what to do."""
    for path in paths:
        if os.path.lexists(path):
            raise _already_there(path, advice)


@contextmanager
def new_files(advice: str) -> Iterator["NewFiles"]:
    """Put the files that are written inside into their places at the end. `advice` is for a name that is taken."""
    files = NewFiles(advice)
    with unwinding_on_sigterm():
        try:
            yield files
            with signals_held_back():
                files.put_in_place()
                files.remove_drafts()
        finally:
            with signals_held_back():
                files.remove_drafts()


class NewFiles:
    """The drafts of one `new_files`."""

    def __init__(self, advice: str) -> None:
        self._advice = advice
        self._drafts: dict[str, str] = {}  # by the file's path
        self._hidden_folders: dict[str, str] = {}  # by the folder that holds each
        self._new_folders: list[str] = []

    def write_text(self, path: FilePath, pieces: Iterable[str]) -> None:
        """Write the file's hidden draft, in UTF-8."""
        self.write_bytes(path, map(str.encode, pieces))

    def write_bytes(self, path: FilePath, pieces: Iterable[bytes]) -> None:
        """Write the file's hidden draft. It gets its name only with all the others, in `put_in_place`."""
        folder, name = os.path.split(path)
        draft = os.path.join(self.add_folder(folder), name)
        self._drafts[os.fspath(path)] = draft
        with writing(path), open(draft, "wb") as stream:
            stream.writelines(pieces)

    def add_folder(self, folder: FilePath) -> str:
        """Get ready to write in the folder, and return the hidden one for its drafts.

        Each folder is noted before it is made, so that no signal can leave one behind.
        """
        place = os.path.abspath(folder)
        if place in self._hidden_folders:
            return self._hidden_folders[place]
        missing = []
        parent = place
        while not os.path.lexists(parent) and parent not in missing:
            missing.append(parent)
            parent = os.path.dirname(parent)
        self._new_folders += reversed(missing)
        hidden = os.path.join(folder, draft_name())
        self._hidden_folders[place] = hidden
        with writing(folder or "."):
            os.makedirs(hidden)
        return hidden

    def put_in_place(self) -> None:
        """Give each draft its name. All get one time stamp, so that none tells how long it took to make."""
        now = time.time_ns()
        placed = []
        try:
            for path, draft in self._drafts.items():
                with writing(path):
                    _stamp(draft, now)
                    try:
                        _link(draft, path)
                    except FileExistsError:
                        if filecmp.cmp(draft, path, shallow=False):
                            continue
                        raise _already_there(path, self._advice) from None
                placed.append(path)
        except BaseException:
            for path in placed:
                with suppress(OSError):
                    os.remove(path)
            raise

    def remove_drafts(self) -> None:
        """Remove the hidden folders, and each new folder that has stayed empty."""
        for hidden in self._hidden_folders.values():
            shutil.rmtree(hidden, ignore_errors=True)
        for folder in reversed(self._new_folders):
            with suppress(OSError):
                os.rmdir(folder)


def _stamp(draft: str, now: int) -> None:
    """Give the draft that time. Some shares allow only the present time, and some not even that."""
    try:
        os.utime(draft, ns=(now, now))
    except OSError:
        with suppress(OSError):
            os.utime(draft)


def _link(draft: str, path: str) -> None:
    """Give the draft that name too. Raise FileExistsError if it is taken, where a rename would replace the file."""
    try:
        os.link(draft, path)
    except FileExistsError:
        raise
    except OSError:  # FAT and some network drives have no links. There an empty file claims the name first.
        open(path, "xb").close()
        try:
            os.replace(draft, path)
        except OSError:
            os.remove(path)
            raise


def _already_there(path: FilePath, advice: str) -> InputError:
    folder, name = os.path.split(path)
    return InputError(f"{folder or '.'}: already holds {name}; {advice}")
