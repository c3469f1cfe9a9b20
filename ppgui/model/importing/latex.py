"""Equations as papers write them in LaTeX."""

import re
from collections.abc import Iterator

from ppgui.language import tr
from ppgui.model.functions import FUNCTIONS
from ppgui.model.importing.converted import Converted, Refusal
from ppgui.model.importing.typed import tidied
from ppgui.model.names import GREEK

_ENVIRONMENTS = (
    r"(?:equation|align(?:at|ed|edat)?|flalign|eqnarray|gather(?:ed)?|multline|split|[dr]?cases|array|displaymath"
    r"|IEEEeqnarray)\*?"
)
_BREAKS = re.compile(
    rf"\\begin\{{(?P<begin>{_ENVIRONMENTS})\}}(?:\{{[lcrLCR\d| ]*\}})?|\\end\{{(?P<end>{_ENVIRONMENTS})\}}"
    r"|\\\\(?:\[[^\]\n]{0,12}\])?|\\\[|\\\]|\$\$|\n"
)
_DROPPED = re.compile(
    r"\\(?:tag\*?|label|[hv]space\*?|[hv]?phantom|eqno|ref|eqref|cite)\s?\{[^{}]{0,200}\}"
    r"|\\(?:left|right)\s?(?:\.|\\[{}](?=\s{0,40}(?:\\begin|$)))"
    r"|\\(?:left|right|[Bb]igg?[lrm]?|nonumber|notag|(?:display|text)style|limits|allowbreak)(?![A-Za-z])"
)
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?|[A-Za-z]+\d*|\s+|.", re.DOTALL)
_SIGNS = {
    "cdot": "*",
    "times": "*",
    "ast": "*",
    "div": "/",
    "geq": ">=",
    "ge": ">=",
    "geqslant": ">=",
    "leq": "<=",
    "le": "<=",
    "leqslant": "<=",
    "gt": ">",
    "lt": "<",
}
_SIGNS |= {
    "{": "(",
    "}": ")",
    "lbrack": "[",
    "rbrack": "]",
    "lvert": " abs(",
    "rvert": ")",
    "vert": "|",
    "lfloor": " floor(",
    "rfloor": ")",
    "prime": "'",
    "partial": "d",
    "coloneqq": "=",
    "equiv": "=",
    "_": "_",
}
_SIGNS |= dict.fromkeys((",", ";", ":", "!", " ", "\n", "thinspace", "enspace"), " ") | {
    "quad": "\t",
    "qquad": "\t",
    "ell": " l",
}
_LETTERS = {name: name for name in GREEK} | {
    f"var{name}": name for name in ("epsilon", "phi", "theta", "rho", "sigma", "pi")
}
_FONTS = (
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "mathcal",
    "boldsymbol",
    "bm",
    "operatorname",
    "text",
    "textrm",
    "textit",
    "mbox",
    "textnormal",
)
_ACCENTS = {
    "dot": "'",
    "ddot": "''",
    "bar": "_bar",
    "overline": "_bar",
    "hat": "_hat",
    "widehat": "_hat",
    "tilde": "_tilde",
    "widetilde": "_tilde",
}
_RELATION = re.compile(r"[=<>≤≥]|\\[gl]e(?!ft)")


def convert(source: str) -> Converted:
    result, rows = Converted(), list(_rows(source))
    # Letters side by side are a product, unless the source gives their word a value.
    words = set(re.findall(r"(?<![\\\w])([A-Za-z]{2,80}\d{0,9}) ?&? ?=", source))
    lines: list[tuple[int, str]] = []
    for number, row, is_math in rows:
        parts = re.findall(r"\$([^$]+)\$|\\\(((?:(?!\\\().){1,2000}?)\\\)", row)
        if parts:  # a sentence with formulas in it
            row = ", ".join(part for pair in parts for part in pair if _RELATION.search(part))
        elif (
            not is_math
            and not _RELATION.search(row)
            and re.match(r"\s*\\(?!d?frac|left)[a-z]+[{\[\s]|.*\b[a-z]{3,} [a-z]{2,}", row)
        ):
            continue
        if row.lstrip().startswith(("\\documentclass", "\\usepackage", "\\newcommand", "\\includegraphics")):
            continue
        text = _Row(row, number, words, result).text() if is_math or parts or re.search(r"[\\&]", row) else row
        if lines and is_math and text.strip() and not _RELATION.search(text):
            lines[-1] = lines[-1][0], f"{lines[-1][1]} {text}"
        elif text.strip():
            lines.append((number, text))
    return tidied(lines, result)


def _rows(source: str) -> Iterator[tuple[int, str, bool]]:
    """Each with its line, and whether it is in a display, where the ends of lines mean nothing."""
    text = _DROPPED.sub(
        lambda each: " " + "\n" * each[0].count("\n"), re.sub(r"(?<!\\)%.*|(?m:^[ \t]*#.*)", "", source)
    )
    depth, line, start, first_line, is_in_dollars = 0, 1, 0, 1, False
    for mark in (*_BREAKS.finditer(text), None):
        is_math = depth > 0 or is_in_dollars
        if mark and mark[0] == "\n" and is_math:
            line += 1
            continue
        row = text[start : mark.start() if mark else None]
        if mark and (mark["begin"] or "").endswith("cases") and row.rstrip(" &\n").endswith("="):
            raise Refusal(tr("a formula given by cases is not supported. Write it with step, min or max."), line)
        if row.strip(" \n\t&.,$"):
            row = row.replace("$", " ") if row.count("$") == 1 else row
            yield first_line + row[: len(row) - len(row.lstrip())].count("\n"), row, is_math
        if mark:
            depth = max(0, depth + bool(mark["begin"] or mark[0] == "\\[") - bool(mark["end"] or mark[0] == "\\]"))
            is_in_dollars ^= mark[0] == "$$"
            line += mark[0] == "\n"
            start, first_line = mark.end(), line


class _Row:
    def __init__(self, row: str, line: int, words: set[str], result: Converted) -> None:
        self._line, self._result = line, result
        self._tokens: list[str] = []
        for token in _TOKEN.findall(row.replace("{,}", ",")):
            is_word = (
                token[0].isalpha() and token.isascii() and not (token in words or token in FUNCTIONS or token in GREEK)
            )
            self._tokens += re.findall(r"[A-Za-z]\d*", token) if is_word else [token]
        self._tokens.reverse()

    def text(self) -> str:
        text = self._until(None)
        # Wide spaces part two statements, or only two parts of one.
        pieces, joined = [piece.strip() for piece in text.split("\t") if piece.strip(" ,")], [""]
        for piece in pieces:
            is_new = (
                _RELATION.search(piece.lstrip("=<>"))
                and not piece.startswith(("=", "<", ">"))
                and _RELATION.search(joined[-1])
            )
            joined += [" " if joined[-1].endswith((",", ";")) or not is_new else ", ", piece]
        return re.sub(" +", " ", "".join(joined)).strip()

    def _peek(self) -> str:
        while self._tokens and self._tokens[-1].isspace():
            self._tokens.pop()
        return self._tokens[-1] if self._tokens else ""

    def _until(self, closer: str | None) -> str:
        parts: list[str] = []
        while self._tokens and self._tokens[-1] != closer:
            if self._tokens[-1] in "_^'" and parts and parts[-1].isspace():
                parts.pop()
            parts.append(self._item())
        if closer and not self._tokens:
            raise Refusal(
                tr("this '{bracket}' is never closed.", bracket={"}": "{", ")": "(", "]": "["}[closer]), self._line
            )
        del self._tokens[-1:]
        return "".join(parts)

    def _argument(self, is_whole_number: bool = False) -> str:
        if not (token := self._peek()):
            raise Refusal(tr("a command lacks its argument."), self._line)
        if token == "{":
            self._tokens.pop()
            return self._until("}").strip()
        if re.fullmatch(r"\d.+|[A-Za-z].+", token) and not (is_whole_number and token[0].isdigit()):
            self._tokens[-1:] = [token[1:], token[0]]
        return self._item().strip()

    def _item(self) -> str:
        token = self._tokens.pop()
        if token == "{":
            inside = self._until("}").strip()
            return f" {inside}" if re.fullmatch(r"[\w']*", inside) or _RELATION.search(inside) else f"({inside})"
        if token == "}":
            raise Refusal(tr("this '{bracket}' closes nothing.", bracket="}"), self._line)
        if token == "_":
            return "_" + re.sub(r"[\s,]", "", self._argument(is_whole_number=True)).strip("()")
        if token == "^":
            raised = f"-{self._argument(True)}" if self._peek() == "-" and self._tokens.pop() else self._argument(True)
            return (
                "_star"
                if raised == "*"
                else raised.replace(" ", "")
                if set(raised) <= {"'", " "}
                else f"^{raised} "
                if raised.isdigit()
                else f"^({raised}) "
            )
        if token[0] == "\\" and len(token) > 1:
            return self._command(token[1:])
        return (
            "\t"
            if token == "&"
            else " "
            if token.isspace() or token == "~"
            else f" {token}"
            if token[0].isalpha()
            else token
        )

    def _command(self, name: str) -> str:
        if name in _SIGNS or name in _LETTERS:
            return _SIGNS.get(name) or f" {_LETTERS[name]}"
        if name in ("frac", "dfrac", "tfrac", "cfrac"):
            return self._fraction(self._argument(), self._argument())
        if name == "sqrt":
            degree = self._until("]") if self._peek() == "[" and self._tokens.pop() else ""
            return f"(({self._argument()})^(1/({degree})))" if degree else f" sqrt({self._argument()})"
        if name in _ACCENTS:
            accented = self._argument()
            return f" {accented}{self._item() if self._peek() == '_' else ''}{_ACCENTS[name]}"
        if name in _FONTS:
            return self._words()
        if name in FUNCTIONS:
            return self._function(name)
        if name == "rm":
            return ""
        raise Refusal(tr("the command \\{name} is not understood.", name=name[:30]), self._line)

    def _words(self) -> str:
        if self._peek() != "{":
            return " " + self._argument()
        raw = []
        while self._tokens and self._tokens[-1] != "}":
            raw.append(self._tokens.pop())
        words = "".join(raw[1:])
        if not re.fullmatch(r"[A-Za-z\s]*", words):  # a formula in another font
            self._tokens += raw[::-1]
            return self._item()
        del self._tokens[-1:]
        return (
            self._function(words)
            if words in FUNCTIONS
            else " " + words.strip() + " " * (len(words) > 1 and self._peek() not in ("_", "^"))
        )

    def _fraction(self, top: str, bottom: str) -> str:
        above, below = (re.sub(r"\s", "", part) for part in (top, bottom))
        is_statement_start = bool(
            re.match(
                r"(\(?[A-Za-z\\{}_\d]*(\(\w\))?\)?)?&?=",
                "".join(token for token in self._tokens[:-16:-1] if not token.isspace()),
            )
        )
        if (
            is_statement_start
            and re.fullmatch(r"d(\^\d)?(\w+(\(\w+\))?)?", above)
            and re.fullmatch(r"d[A-Za-z]+(\^\d)?", below)
        ):
            if re.fullmatch(r"d(\^\d)?", above):
                variable = ""
                while self._peek() not in ("=", "&", ""):
                    variable += self._item().strip()
                above += variable[1:-1] if variable.startswith("(") else variable
            return f" {above}/{below}"
        return f"(({top})/({bottom}))"

    def _function(self, name: str) -> str:
        power = self._item() if self._peek() == "^" else ""
        if power.startswith("^(-"):
            raise Refusal(tr("write an inverse function by its name, such as arcsin."), self._line)
        if self._peek() == "_":
            name += self._item()[1:]
        opener = self._peek()
        if opener in ("(", "[", "\\{", "{"):
            inside = self._item() if opener == "{" else self._bracketed()
            return f" {name}({inside}){power}"
        factors = []
        while re.fullmatch(r"\\?\w+\.?\d*|[_^]", token := self._peek()) and token.lstrip("\\") not in (
            *FUNCTIONS,
            *_SIGNS,
        ):
            factors.append(self._item())
        self._result.note(
            self._line, tr("{name} is applied to '{text}'.", name=name, text="".join(factors).strip()[:40])
        )
        return f" {name}({''.join(factors)}){power}"

    def _bracketed(self) -> str:
        parts, depth = [], 0
        while self._tokens:
            depth += (self._tokens[-1] in ("(", "[", "\\{")) - (self._tokens[-1] in (")", "]", "\\}"))
            parts.append(self._item())
            if not depth:
                return "".join(parts[1:-1])
        raise Refusal(tr("this '{bracket}' is never closed.", bracket="("), self._line)
