"""The equations of a Word file, as LaTeX with one paragraph on each line."""

import zipfile
import zlib
from pathlib import Path
from xml.etree import ElementTree

from ppgui.errors import InputError
from ppgui.language import tr

_M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_LARGEST = 20_000_000
_ACCENTS = {"\u0307": "dot", "\u0308": "ddot", "\u0305": "bar", "\u0304": "bar", "\u0303": "tilde", "\u0302": "hat"}
_FORMS = {
    "f": r"\frac{{{num}}}{{{den}}}",
    "sSub": "{e}_{{{sub}}}",
    "sSup": "{e}^{{{sup}}}",
    "sSubSup": "{e}_{{{sub}}}^{{{sup}}}",
    "func": "{fName}({e})",
    "bar": r"\bar{{{e}}}",
}
_PLAIN = ("oMath", "oMathPara", "r", "e", "num", "den", "sub", "sup", "deg", "fName", "box", "borderBox")


def word_text(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive, archive.open("word/document.xml") as stream:
            xml = stream.read(_LARGEST + 1)
        if len(xml) > _LARGEST or b"<!DOCTYPE" in xml.replace(b"\0", b""):
            raise InputError(tr("{name} is too large to be a model.", name=path.name))
        lines = [_paragraph(each) for each in ElementTree.fromstring(xml).iter(_W + "p")]
    except (
        OSError,
        EOFError,
        KeyError,
        RuntimeError,
        LookupError,
        zipfile.BadZipFile,
        zlib.error,
        ElementTree.ParseError,
    ) as error:
        raise InputError(tr("{name} is not a Word file that can be read.", name=path.name)) from error
    if b"Equation.DSMT" in xml or b"Equation.3" in xml:
        raise InputError(
            tr(
                "{name} has MathType equations, which cannot be read. Copy them as LaTeX, and paste that.",
                name=path.name,
            )
        )
    return "\n".join(lines) + "\n"


def _paragraph(paragraph: ElementTree.Element) -> str:
    if formulas := [_latex(each) for each in paragraph.iter(_M + "oMath")]:
        return " ".join(
            rf"\[ {each} \]"
            for each in formulas
            if "=" in each or set(each) & set("<>≤≥") or each.startswith(("+", "-", "−"))
        )
    parts = []
    for run in paragraph.iter(_W + "r"):
        text = "".join(
            "\t" if each.tag == _W + "tab" else each.text or "" for each in run if each.tag in (_W + "t", _W + "tab")
        )
        place = run.find(f"{_W}rPr/{_W}vertAlign")
        parts.append(
            {"superscript": f"^({text})", "subscript": f"_{text}"}.get(
                "" if place is None else place.get(_W + "val", ""), text
            )
            if text
            else ""
        )
    return "".join(parts)


def _latex(element: ElementTree.Element) -> str:
    kind = element.tag.removeprefix(_M)
    children = [each for each in element if each.tag.startswith(_M) and not each.tag.endswith("Pr")]
    texts = [_latex(each) for each in children]
    parts = dict.fromkeys(_PLAIN, "") | {
        each.tag.removeprefix(_M): text for each, text in zip(children, texts, strict=True)
    }

    def setting(name: str, usual: str) -> str:
        found = element.find(f"{_M}{kind}Pr/{_M}{name}")
        return usual if found is None else found.get(_M + "val", usual)

    if kind == "t":
        return (element.text or "").replace("{", r"\{").replace("}", r"\}").replace("%", r"\%").replace("#", " ")
    if kind in _PLAIN:
        return "".join(texts)
    if kind in _FORMS:
        return _FORMS[kind].format(**parts)
    if kind == "rad":
        return rf"\sqrt{'[' + parts['deg'] + ']' if parts['deg'] else ''}{{{parts['e']}}}"
    if kind == "acc":
        return f"\\{_ACCENTS.get(setting('chr', chr(0x302)), 'accent')}{{{parts['e']}}}"
    if kind == "d":
        opener, closer = setting("begChr", "("), setting("endChr", ")")
        return ", ".join(texts) if not (opener and closer) else f"{' abs' * (opener == '|')}({', '.join(texts)})"
    # Anything else, such as a sum or an integral, becomes a command that is refused by name.
    return (
        r" \\ ".join(texts)
        if kind in ("eqArr", "m")
        else " ".join(texts)
        if kind == "mr"
        else f"\\{''.join(filter(str.isalpha, kind))[-20:]} "
    )
