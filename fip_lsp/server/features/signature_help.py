"""Answers requests for signature help."""

from lsprotocol import types

from fip_lsp.ide.markup import Comment
from fip_lsp.server.features.request import Request
from fip_lsp.server.protocol.conversion import markup_content
from fip_lsp.text.lines import units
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
    by_offsets = request.supports(f"{_CAPABILITY}.parameter_information.label_offset_support")
    parameters = [
        types.ParameterInformation(
            (units(label[:start], request.encoding), units(label[:end], request.encoding))
            if by_offsets
            else label[start:end]
        )
        for start, end in found.parameters
    ]
    formats = request.supports(f"{_CAPABILITY}.documentation_format")
    comment = markup_content([Comment(found.comment)], formats) if found.comment else None
    # Left out, the signature's own index goes out as null, which says that no parameter is active.
    signature = types.SignatureInformation(label, comment, parameters, active_parameter=found.active)
    return types.SignatureHelp([signature], 0, found.active)
