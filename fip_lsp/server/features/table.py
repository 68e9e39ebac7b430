"""Every request that the server answers, with its handler."""

from lsprotocol import types

from fip_lsp.server.features import (
    actions,
    completion,
    formatting,
    hover,
    inlay_hints,
    lenses,
    navigation,
    ranges,
    rename,
    semantic_tokens,
    signature_help,
    symbols,
)
from fip_lsp.server.features.dispatch import Feature

FEATURES = [
    Feature(types.TEXT_DOCUMENT_CODE_ACTION, actions.code_actions, actions.OPTIONS),
    # Neovim drops its next request for lenses while it waits for one.
    Feature(
        types.TEXT_DOCUMENT_CODE_LENS, lenses.code_lenses, survives_edits=True, wait=lenses.wait_for_values
    ),
    Feature(types.TEXT_DOCUMENT_COMPLETION, completion.completion, completion.OPTIONS),
    Feature(types.COMPLETION_ITEM_RESOLVE, completion.resolve),
    Feature(types.TEXT_DOCUMENT_DEFINITION, navigation.definition),
    Feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, navigation.highlights),
    Feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, symbols.document_symbols),
    Feature(types.TEXT_DOCUMENT_FOLDING_RANGE, ranges.folding_ranges),
    Feature(types.TEXT_DOCUMENT_FORMATTING, formatting.format_document),
    Feature(types.TEXT_DOCUMENT_HOVER, hover.hover),
    Feature(types.TEXT_DOCUMENT_IMPLEMENTATION, navigation.implementations),
    Feature(types.TEXT_DOCUMENT_INLAY_HINT, inlay_hints.inlay_hints),
    Feature(types.TEXT_DOCUMENT_PREPARE_RENAME, rename.prepare_rename),
    Feature(types.TEXT_DOCUMENT_RANGE_FORMATTING, formatting.format_range),
    Feature(types.TEXT_DOCUMENT_REFERENCES, navigation.references),
    Feature(types.TEXT_DOCUMENT_RENAME, rename.rename, types.RenameOptions(prepare_provider=True)),
    Feature(types.TEXT_DOCUMENT_SELECTION_RANGE, ranges.selection_ranges),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, semantic_tokens.full, semantic_tokens.LEGEND),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, semantic_tokens.delta, semantic_tokens.LEGEND),
    Feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, semantic_tokens.in_range, semantic_tokens.LEGEND),
    Feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, signature_help.signature_help, signature_help.OPTIONS),
    Feature(types.TEXT_DOCUMENT_TYPE_DEFINITION, navigation.type_definition),
    Feature(types.WORKSPACE_SYMBOL, symbols.workspace_symbols),
    Feature(types.WORKSPACE_WILL_RENAME_FILES, rename.will_rename_files, rename.FILE_OPTIONS),
]
