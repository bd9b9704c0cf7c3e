"""Packing the page's markup, styles, scripts, texts and data into one file."""

import base64
import html
import json
from pathlib import Path
from string import Template
from typing import Any

PAGE = Path(__file__).parent / "page"
VENDOR = Path(__file__).parent / "vendor"
LIBRARIES = ("d3.min.js", "plot.umd.min.js", "topojson-client.min.js", "topojson-server.min.js")
FONT = "source-sans-3-latin-wght-normal.woff2"
LANGUAGES = ("gl", "es", "en")


def bundle(summary: dict[str, Any], details: list[dict[str, Any]]) -> str:
    """Each area's details are a block of their own, which the page parses only when the area is chosen."""
    return _page("index.html", summary, {f"details-{index}": area for index, area in enumerate(details)})


def bundle_backtest(summary: dict[str, Any]) -> str:
    return _page("backtest.html", summary, {})


def _page(template: str, summary: dict[str, Any], more_blocks: dict[str, Any]) -> str:
    texts = {language: json.loads(_read(PAGE / "texts" / f"{language}.json")) for language in LANGUAGES}
    blocks = {"texts": texts, "summary": summary, **more_blocks}
    return Template(_read(PAGE / template)).substitute(
        title=html.escape(summary["name"]),
        font=_address("font/woff2", (VENDOR / FONT).read_bytes()),
        styles="\n".join(_read(file) for file in sorted((PAGE / "styles").glob("*.css"))),
        libraries="\n".join(f'<script src="{_script(VENDOR / name)}"></script>' for name in LIBRARIES),
        modules=_json({"imports": _modules()}),
        data="\n".join(
            f'<script type="application/json" id="{name}">{_json(block)}</script>' for name, block in blocks.items()
        ),
        licences=html.escape(_read(VENDOR / "LICENSES.txt")),
    )


def _modules() -> dict[str, str]:
    """Browsers refuse to import files from disk, so an import map gives each module as a `data:` address."""
    folder = PAGE / "scripts"
    return {f"report/{file.relative_to(folder).as_posix()}": _script(file) for file in sorted(folder.rglob("*.js"))}


def _script(file: Path) -> str:
    return _address("text/javascript;charset=utf-8", f"{_read(file)}\n//# sourceURL={file.name}".encode())


def _address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _json(value: object) -> str:
    """Without a `<`, no name can end its script element."""
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8")
