"""Parsing XML with line numbers, without namespaces, and with no entity ever expanded."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from ...base.errors import InputError
from ...base.limits import check_depth

_UNFINISHED = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}


@dataclass(slots=True)
class Element:
    """An element whose tag and attribute names are in lower case, the tag without its prefix."""

    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def named(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def child_text(self, tag: str) -> str:
        return "".join(child.text for child in self.named(tag))

    def descendants(self, tag: str) -> Iterator["Element"]:
        """Yield the elements with this tag at any depth below, in the file's order."""
        waiting = self.children[::-1]
        while waiting:
            element = waiting.pop()
            if element.tag == tag:
                yield element
            waiting += reversed(element.children)


def parse_xml(text: str, root: str) -> Element:
    """Return the document's element, which must have the tag ``root``."""
    document = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(document))
    parser = expat.ParserCreate()
    stack = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        tidy = {name.lower(): value.strip() for name, value in attributes.items()}
        element = Element(tag.rpartition(":")[2].lower(), tidy, parser.CurrentLineNumber + skipped)
        stack[-1].children.append(element)
        stack.append(element)
        check_depth(len(stack))

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.AttlistDeclHandler = _refuse_declaration
    try:
        parser.Parse(document, True)
    except expat.ExpatError as error:
        fault = "is truncated" if error.code in _UNFINISHED else "is damaged"
        raise InputError(
            f"The XML {fault} at line {error.lineno + skipped}: {expat.ErrorString(error.code)}."
        ) from error
    element = stack[0].children[0]
    if element.tag != root:
        raise InputError(f"The XML document is <{element.tag}>, not <{root}>.")
    return element


def _refuse_declaration(*_: object) -> None:
    raise InputError(
        "The XML declares entities or defaults of its own. These can expand without limit, so none is read."
    )
