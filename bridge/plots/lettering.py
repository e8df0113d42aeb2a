"""Users' text, made fit for a picture."""


def shortened(text: object, width: int = 24) -> str:
    """A text cut to a width, with a question mark for each character that cannot be printed."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in str(text))
    return shown if len(shown) <= width else shown[: width - 1] + "\N{HORIZONTAL ELLIPSIS}"


def verbatim(text: str) -> str:
    """A text in a form that Matplotlib will neither typeset nor hide from a legend."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


def literal(text: object, width: int = 24) -> str:
    """A user's text, cut to a width, for Matplotlib."""
    return verbatim(shortened(text, width))


def symbol(name: str) -> str:
    """The name of a parameter or a variable, for an axis."""
    return "\N{GREEK SMALL LETTER SIGMA}" if name == "sigma" else literal(name)
