"""Handles the server's start and end, and changes to documents, files and settings."""

import asyncio
from contextlib import closing
from functools import partial
from typing import Any

from lsprotocol import types

from fip_lsp.analysis.import_paths import SUFFIXES
from fip_lsp.host.gc_policy import FullCollections
from fip_lsp.server.background.async_executor import AsyncExecutor
from fip_lsp.server.features.rename import FILE_OPTIONS
from fip_lsp.server.protocol.uris import UNNAMED, name_of, path_of
from fip_lsp.server.session import Session
from fip_lsp.server.state import settings
from fip_lsp.server.state.documents import Document

# Seconds between looks at the disk. A client that watches files still misses those outside its folders.
POLL_UNWATCHED = 1.0
POLL_WATCHED = 3.0
IDLE = 2.0  # Seconds without a message from the editor.


def install(session: Session) -> None:
    handlers: dict[str, Any] = {
        types.INITIALIZE: _initialize,
        types.INITIALIZED: _initialized,
        types.SHUTDOWN: _shutdown,
        types.TEXT_DOCUMENT_DID_OPEN: _did_open,
        types.TEXT_DOCUMENT_DID_CHANGE: _did_change,
        types.TEXT_DOCUMENT_DID_CLOSE: _did_close,
        types.TEXT_DOCUMENT_DID_SAVE: _look_at_disk,
        types.WORKSPACE_DID_CHANGE_WATCHED_FILES: _look_at_disk,
        types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS: _read_folders,
        types.WORKSPACE_DID_CHANGE_CONFIGURATION: _did_change_configuration,
    }
    for method, handler in handlers.items():
        session.server.feature(method)(partial(handler, session))
    # A folder that moves matches no watcher.
    session.server.feature(types.WORKSPACE_DID_RENAME_FILES, FILE_OPTIONS)(partial(_look_at_disk, session))


def _initialize(session: Session, params: types.InitializeParams) -> None:
    server, options = session.server, params.initialization_options
    _read_folders(session)
    session.configure(options)
    session.client_name = params.client_info.name if params.client_info else ""
    session.client_shows_answers = isinstance(options, dict) and options.get("showsResults") is True
    if params.process_id:
        session.host.watch_parent(params.process_id, server.protocol.close_input)
    server.spawn(server.repeat(session.publisher.publish_due))
    server.spawn(_evaluate_lenses(session))
    server.spawn(server.repeat(partial(_poll_disk, session)))
    server.spawn(server.repeat(partial(_collect_garbage, session, FullCollections())))


def _initialized(session: Session, _: object) -> None:
    server = session.server
    wanted = []
    if _watches(session):
        watchers = [types.FileSystemWatcher(f"**/*{suffix}") for suffix in SUFFIXES]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        wanted.append(types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options))
    if server.supports("workspace.did_change_configuration.dynamic_registration"):
        section = types.DidChangeConfigurationRegistrationOptions(settings.SECTION)
        wanted.append(types.Registration("settings", types.WORKSPACE_DID_CHANGE_CONFIGURATION, section))
    if wanted:
        server.spawn(server.ask(types.CLIENT_REGISTER_CAPABILITY, types.RegistrationParams(wanted)))
    server.spawn(_fetch_settings(session))


def _shutdown(session: Session, _: object) -> None:
    session.server.cancel_tasks()


async def _evaluate_lenses(session: Session) -> None:
    with closing(
        AsyncExecutor(session.host, session.runner, session.changed, session.server.log_output)
    ) as executor:
        await session.server.repeat(partial(session.lens_evaluator.evaluate_next, executor))


async def _collect_garbage(session: Session, collections: FullCollections) -> None:
    """Wait a while, and run a full collection if one is due and all diagnostics are out."""
    protocol = session.server.protocol
    received = protocol.received
    await asyncio.sleep(IDLE)
    if all(map(session.publisher.is_published, session.documents)):
        collections.collect_if_due(session.analysis.loaded_size(), idle=received == protocol.received)


# Documents


def _did_open(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    given = params.text_document
    if (other := session.documents.get(given.uri)) and other.uri == given.uri:
        whole = types.TextDocumentContentChangeWholeDocument(given.text)
        session.documents.change(other, [whole], given.version, session.server.encoding)
        other.open_count += given.uri == UNNAMED
    else:
        if other and other.name == name_of(given.uri):  # The same path, escaped another way.
            _close(session, other)
        session.documents.open(given.uri, given.text, given.version)
    session.changed.notify()


def _did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    given = params.text_document
    if document := session.documents.get(given.uri):
        session.documents.change(document, params.content_changes, given.version, session.server.encoding)
        session.changed.notify()
    else:
        session.server.log(f"Ignored a change to {given.uri}, which is not open.")


def _did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    if document := session.documents.get(params.text_document.uri):
        document.open_count -= 1
        if not document.open_count:
            _close(session, document)


def _close(session: Session, document: Document) -> None:
    session.commands.stop(document)
    session.publisher.withdraw(document)
    session.documents.close(document)
    session.changed.notify()


# The disk


def _watches(session: Session) -> bool:
    return bool(session.server.supports("workspace.did_change_watched_files.dynamic_registration"))


async def _look_at_disk(session: Session, _: object) -> None:
    await session.look_at_disk()


async def _poll_disk(session: Session) -> None:
    await asyncio.sleep(POLL_WATCHED if _watches(session) else POLL_UNWATCHED)
    await session.look_at_disk()


def _read_folders(session: Session, change: object = None) -> None:
    known = session.server.workspace
    uris = [folder.uri for folder in known.folders.values()]
    if not uris and not change and known.root_uri:
        uris = [known.root_uri]
    session.analysis.set_folders([session.host.file_key(path) for uri in uris if (path := path_of(uri))])
    session.changed.notify()


# Settings


def _did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    session.settings_changes += 1
    session.configure(params.settings)
    session.server.spawn(_fetch_settings(session))


async def _fetch_settings(session: Session) -> None:
    if session.server.supports("workspace.configuration"):
        wanted = types.ConfigurationParams([types.ConfigurationItem(section=settings.SECTION)])
        changes = session.settings_changes
        answer = await session.server.ask(types.WORKSPACE_CONFIGURATION, wanted)
        is_current = changes == session.settings_changes  # Or else a later fetch is under way.
        if is_current and isinstance(answer, list) and answer:
            session.configure(answer[0])
