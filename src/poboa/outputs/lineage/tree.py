"""A column's lineage as text."""

from collections.abc import Iterator

from poboa.outputs.lineage.project import Project, Step


def trace(project: Project, start: Step) -> dict[Step, list[Step]]:
    """Every step behind `start`, with its sources, nearest first."""
    sources = {start: project.sources(start)}
    queue = [start]
    for step in queue:
        for source in sources[step]:
            if source not in sources:
                sources[source] = project.sources(source)
                queue.append(source)
    return sources


def draw(project: Project, start: Step) -> str:
    sources = trace(project, start)
    # A step is drawn in full once, under the nearest step that reads it.
    drawn_under = {source: step for step in reversed(sources) for source in sources[step]}

    def lines(step: Step) -> Iterator[str]:
        yield f"{_name(step)}  ({project.models[step.model].path})"
        branches = [[f"file {file}"] for file in project.files(step)]
        branches += [list(lines(source)) for source in sources[step] if drawn_under[source] == step]
        if repeated := [_name(source) for source in sources[step] if drawn_under[source] != step]:
            branches.append([f"also {', '.join(repeated)}"])
        for branch in branches:
            first, rest = ("└─ ", "   ") if branch is branches[-1] else ("├─ ", "│  ")
            yield first + branch[0]
            yield from (rest + line for line in branch[1:])

    files = sorted({file for step in sources for file in project.files(step)})
    return "\n".join([*lines(start), "", f"Input files: {', '.join(files) or 'none'}"])


def _name(step: Step) -> str:
    return step.model + (f"[{step.part}]" if step.part else "") + (f".{step.column}" if step.column else "")
