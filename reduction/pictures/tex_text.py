"""Users' text as TeX that shows every character as it was typed, and how wide it then is."""

import unicodedata

MACROS = r"""\usepackage{iftex}
% \latin sets a letter that TeX's oldest fonts lack. \glyph shows a character if the font has it, and else its code in
% two rows. To see other scripts, compile with LuaLaTeX or XeLaTeX, and load a font that has them.
\newcommand\code[2]{\,\vbox{\scriptsize\ttfamily\offinterlineskip\hbox{#1}\kern1pt\hbox{#2}}}
\ifPDFTeX
  \usepackage[T1,OT1]{fontenc}
  \newcommand\latin[1]{{\fontencoding{T1}\selectfont#1}}
  \newcommand\glyph[3]{\code{#1}{#2}}
\else
  \newcommand\latin[1]{#1}
  \newcommand\glyph[3]{\iffontchar\font"#1#2 #3\else\code{#1}{#2}\fi}
\fi
"""

_MATH = {"β": r"\beta", "ε": r"\varepsilon", "≈": r"\approx", "∨": r"\vee", "¬": r"\neg"}
# pdfLaTeX has ASCII, and with a few gaps the next two blocks of Unicode: the letters of Europe's Latin alphabets.
_KNOWN = {*map(chr, range(0x180)), *"ȘșȚț‘’“”„–—…€•™←→"} - set("ĦħĸĿŀŉŦŧſ")
_NEED_T1 = set("«»ÐÞðþĄąĊċĐđĖėĘęĠġĮįİŁłŊŋŐőŰűŲųŻż“”„–—")
_LETTER_INCHES = 0.066


def typeset(text: str) -> str:
    return "".join(map(_typeset, unicodedata.normalize("NFC", text)))


def shows_codes(text: str) -> bool:
    """Say whether pdfLaTeX lacks a character of the text."""
    return not all(c in _KNOWN or c in _MATH for c in unicodedata.normalize("NFC", text))


def box_width(name: str) -> float:
    """Return the width in inches of a node with this name, in the typewriter font."""
    widths = (
        3 if c == "…" or c > "\uffff" else 2 if c not in _KNOWN or c in "Ĳĳ¬" else 1
        for c in unicodedata.normalize("NFC", name)
    )
    return max(0.3, 0.12 + _LETTER_INCHES * sum(widths))


def _typeset(character: str) -> str:
    if character in _MATH:
        return f"${_MATH[character]}$"
    if character not in _KNOWN:
        code = f"{ord(character):04X}"
        return rf"\glyph{{{code[: len(code) // 2]}}}{{{code[len(code) // 2 :]}}}{{{character}}}"
    if character in _NEED_T1:
        return rf"\latin{{{character}}}"
    if character in '\\{}$&#^_%~<>|"`':  # these mean something to TeX, so they come from the typewriter font by number
        return rf"\texttt{{\symbol{{{ord(character)}}}}}"
    return {" ": "\\ ", "[": "{[}", "-": "-{}"}.get(character, character)
