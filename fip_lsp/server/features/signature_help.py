"""Signature help."""

from lsprotocol import types

from fip_lsp.ide.information import signature_help as ide
from fip_lsp.ide.markup import Comment
from fip_lsp.server.content import content
from fip_lsp.server.feature import feature
from fip_lsp.server.request import Request
from fip_lsp.text.lines import units

_CAPABILITY = "text_document.signature_help.signature_information"


@feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions([" ", "(", "@"], [")"]))
def signature_help(request: Request, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    typed = params.context and params.context.trigger_character
    found = ide.signature_help(request.module, request.offset(params.position), in_text=not typed)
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
    comment = content([Comment(found.comment)], formats) if found.comment else None
    # Left out, the signature's own index goes out as null, which says that no parameter is active.
    signature = types.SignatureInformation(label, comment, parameters, active_parameter=found.active)
    return types.SignatureHelp([signature], 0, found.active)
