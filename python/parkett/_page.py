"""A report, in a notebook or in a file."""

import html
import os
from pathlib import Path


class Report(str):
    """The text of `report.html`. A notebook shows it as the page."""

    def save(self, path: str | os.PathLike[str]) -> None:
        Path(path).write_text(self, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        settings = 'sandbox="allow-scripts" style="width:100%;height:800px;border:0"'
        return f'<iframe {settings} srcdoc="{html.escape(self)}"></iframe>'

    def __repr__(self) -> str:
        return f"<report of {len(self):,} characters>"
