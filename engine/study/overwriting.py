"""Files that a save or an export must leave alone, even when the user agrees to replace them."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from engine.core.notices import Refusal, attempt
from engine.study.document import Study
from engine.study.file import is_study, load_study


def spare_listing(study: Study, path: Path) -> None:
    """Refuses the file that the claims came from, known by its name or its content."""
    listings = [each.listing for each in (study, study.previous) if each and each.listing]
    # A file that is absent has nothing to lose, and one that cannot be opened is refused by the writing.
    with suppress(OSError), path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
        if any(digest == listing.sha256 or path.name == listing.file_name for listing in listings):
            raise Refusal(
                "file.is_listing",
                f"{path.name} is the listing that the claims came from: choose another name.",
            )


def spare_other_files(study: Study, path: Path) -> None:
    """A study may replace only another study, and never the one that it renews."""
    try:
        if not path.is_file() or not path.stat().st_size:
            return
    except OSError:
        return
    if not is_study(path):
        spare_listing(study, path)
        raise Refusal("file.not_study", f"{path.name} exists and is not a study: choose another name.")
    if study.previous and isinstance(found := attempt(load_study, path), Study):
        same_claims = _digest(found) == _digest(study.previous) != _digest(study)
        if same_claims or replace(found, previous=None) == study.previous:
            raise Refusal(
                "file.is_previous", f"{path.name} is last year's study: give the renewal another name."
            )


def _digest(study: Study) -> str | None:
    return study.listing.sha256 if study.listing else None
