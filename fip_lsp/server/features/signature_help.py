"""Answers requests for signature help."""

from collections.abc import Sequence

from lsprotocol import types

from fip_lsp.ide.markup import Comment
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import markup_content
from fip_lsp.text.lines import Encoding, units
from fip_lsp.text.tasks import Task

_CAPABILITY = "text_document.signature_help.signature_information"
OPTIONS = types.SignatureHelpOptions([" ", "(", "@"], [")"])


def signature_help(request: Request, params: types.SignatureHelpParams) -> Task[types.SignatureHelp | None]:
    typed = params.context and params.context.trigger_character
    found = yield from request.analysis.signature_help(
        request.file, request.offset(params.position), in_text=not typed
    )
    if found is None:
        return None
    label = found.label
    parameters = [types.ParameterInformation(each) for each in _labels(request, label, found.parameters)]
    formats = request.supports(f"{_CAPABILITY}.documentation_format")
    comment = markup_content([Comment(found.comment)], formats) if found.comment else None
    # Left out, the signature's own index goes out as null, which says that no parameter is active.
    signature = types.SignatureInformation(label, comment, parameters, active_parameter=found.active)
    return types.SignatureHelp([signature], 0, found.active)


def _labels(
    request: Request, signature: str, parameters: Sequence[tuple[int, int]]
) -> list[str] | list[tuple[int, int]]:
    """Name each parameter by its offsets in the signature or, where clients disagree on those, by its text.

    Neovim and Eglot count offsets in the encoding that was agreed on, and Helix always in UTF-16. A text
    won't do if the signature has it earlier too, as in `Int -> Int`. Neovim takes no mix of the two forms.
    """

    def offsets(encoding: Encoding) -> list[tuple[int, int]]:
        return [(units(signature[:a], encoding), units(signature[:b], encoding)) for a, b in parameters]

    texts = [signature[start:end] for start, end in parameters]
    are_unique = [*map(signature.find, texts)] == [start for start, _ in parameters]
    is_disputed = offsets(request.encoding) != offsets("utf-16")
    takes_offsets = request.supports(f"{_CAPABILITY}.parameter_information.label_offset_support")
    if not takes_offsets or (is_disputed and are_unique):
        return texts
    return offsets("utf-16" if request.session.client_name == "helix" else request.encoding)
