"""The contract's words as people write them, in English, Galician and Spanish."""

import difflib
import re
import unicodedata
from collections.abc import Iterable


def fold(text: str) -> str:
    """Lower case, no accents, and `_` between words: `Código de área` is `codigo_de_area`."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "_", letters).strip("_")


def squeeze(text: str) -> str:
    """A name with no separators or linking words: `AreaCode` and `area code` are both `areacode`."""
    return "".join(word for word in fold(text).split("_") if word not in {"de", "del", "do", "da", "la", "of"})


def closest(text: str, options: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The option that `text` is most likely a misspelling of."""
    by_folded = {fold(option): option for option in options}
    matches = difflib.get_close_matches(fold(text), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def did_you_mean(text: str, options: Iterable[str]) -> str:
    """The suggestion for an unknown word: the nearest option, or else all of them."""
    options = list(options)
    match = closest(text, options)
    return f"Did you mean {match!r}?" if match else f"Use one of: {', '.join(options)}."


def _index(**spellings: str) -> dict[str, str]:
    return {squeeze(word): name for name, words in spellings.items() for word in (name, *words.split())}


HEADERS = _index(
    area_code="area code codigo codigo_area cod_area codigo_ine cod_espazo codigo_espazo codigo_territorio",
    name="nome nombre area_name",
    level="nivel",
    parent_code="parent codigo_pai codigo_padre codigo_superior pai padre",
    group_code="group codigo_grupo grupo",
    kind="type tipo clase",
    old_code="codigo_antigo codigo_antiguo codigo_anterior codigo_vello",
    new_code="codigo_novo codigo_nuevo novo_codigo nuevo_codigo",
    share="proporcion fraccion cuota cota",
    date="data fecha reference_date data_referencia fecha_referencia",
    year="ano anio anyo",
    semester="semestre",
    month="mes",
    sex="sexo",
    age_from="idade_desde idade_dende edad_desde idade_inicial edad_inicial idade_minima edad_minima",
    age_to="idade_ata edad_hasta idade_final edad_final idade_maxima edad_maxima",
    birth_year="year_birth ano_nacemento ano_nacimiento",
    source="fonte fuente",
    status="estado",
    count="total valor value numero reconto recuento conta cuenta cantidade cantidad dato persoas personas efectivos",
    origin="orixe origen",
    destination="destino",
    nationality="nacionalidade nacionalidad",
    schedule="calendario fenomeno taboa tabla",
    rate="taxa tasa",
    ax="",
    measure="medida indicador",
    scenario="escenario",
    link="enlace ligazon",
)
TABLE_NAMES = _index(
    areas="territorios",
    area_groups="grupos",
    area_changes="cambios fusions fusiones",
    population="poboacion poblacion",
    births="nacementos nacimientos",
    deaths="defuncions defunciones",
    migration="migracion migracions migraciones",
    net_migration="saldo_migratorio saldos_migratorios",
    fixed_population="poboacion_fixa poblacion_fija",
    schedules="calendarios taxas tasas",
    controls="controis controles",
    assumptions="hipoteses hipotesis supostos supuestos",
)
VALUES = _index(
    census="censo",
    estimate="estimacion",
    register="padron rexistro registro",
    definitive="definitivo definitiva definitivos final",
    provisional="provisionais provisionales provisorio avance",
    national="nacional espanola espanol espanois espanoles spanish",
    foreign="estranxeira estranxeiro estranxeiros extranjera extranjero extranjeros",
    mortality="mortalidade mortalidad",
    fertility="fecundidade fecundidad",
    migration="migracion",
    population="poboacion poblacion",
    births="nacementos nacimientos",
    deaths="defuncions defunciones",
    immigration="inmigracion",
    emigration="emigracion",
)
ENDS = _index(
    abroad="estranxeiro extranjero",
    rest_of_country="resto_pais resto_espana outra_comunidade otra_comunidad "
    "outra_comunidade_autonoma otra_comunidad_autonoma",
    rest_of_region="resto_rexion resto_region",
    anywhere="",
)
SEXES = _index(
    male="males man men h v home homes hombre hombres varon varones masculino 1",
    female="females f woman women muller mulleres mujer mujeres feminino femenino 2 6",
    both="t total all both_sexes ambos ambos_sexos ambos_os_sexos",
)
_MONTH_NAMES = (
    "january jan xaneiro xan enero ene",
    "february feb febreiro febrero",
    "march mar marzo",
    "april apr abril abr",
    "may maio mai mayo",
    "june jun xuno xun junio",
    "july jul xullo xul julio",
    "august aug agosto ago",
    "september sep sept setembro set septiembre setiembre",
    "october oct outubro out octubre",
    "november nov novembro noviembre",
    "december dec decembro diciembre dic",
)
MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

# What programs write in an empty cell, and publishers in place of a figure.
_BLANKS = {
    "",
    "-",
    "\u2013",
    "\u2014",
    ".",
    "..",
    "...",
    "\u2026",
    ":",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "nan",
    "null",
    "\\n",
}


def is_blank(text: str) -> bool:
    return text.lower() in _BLANKS


# What offices print for a figure that they withhold: `..C` in New Zealand, `[x]` in Britain, `np` in Australia,
# `: c` at Eurostat, `<5` for a small count.
_WITHHELD = re.compile(
    r"\.{2,6} ?[a-z]?|\[[cuwxz]\]|\[low\]|\([cdsx]\)|: ?[a-z]* ?(@[a-z])?|[*#]{1,3}|[cswx]|< ?\d\d?"
    r"|n[./]?[adp]\.?|s[./]?d\.?|conf\.?|confiden[ct]ial|suppressed|secreto|segredo",
    re.IGNORECASE,
)


def upper_limit(text: str) -> int | None:
    """The 5 of a count that is suppressed as `<5`."""
    return int(text[1:]) if text.startswith("<") and _WITHHELD.fullmatch(text) else None


def is_unknown_figure(text: str) -> bool:
    return is_blank(text) or bool(_WITHHELD.fullmatch(text))
