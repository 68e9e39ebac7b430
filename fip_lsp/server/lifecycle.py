"""What the editor tells the server: start and end, buffers, files, folders and settings."""

import asyncio
from functools import partial
from typing import Any

from lsprotocol import types

from fip_lsp.analysis.workspace import SUFFIXES
from fip_lsp.server import orphans, settings
from fip_lsp.server.session import Session
from fip_lsp.server.uris import path_of

# Seconds between looks at the disk. A client that watches files still misses those outside its folders.
POLL_UNWATCHED = 1.0
POLL_WATCHED = 3.0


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
        session.client.feature(method)(partial(handler, session))


def _initialize(session: Session, params: types.InitializeParams) -> None:
    client = session.client
    _read_folders(session)
    _configure(session, params.initialization_options)
    if params.process_id:
        loop = asyncio.get_running_loop()
        orphans.watch(params.process_id, partial(_end, loop, client.protocol.ended))
    client.spawn(session.keep_publishing())
    client.spawn(_poll(session))


def _end(loop: asyncio.AbstractEventLoop, ended: asyncio.Event) -> None:
    loop.call_soon_threadsafe(ended.set)


def _initialized(session: Session, _: object) -> None:
    client = session.client
    wanted = []
    if _watches(session):
        watchers = [types.FileSystemWatcher(f"**/*{suffix}") for suffix in SUFFIXES]
        options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
        wanted.append(types.Registration("files", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options))
    if client.supports("workspace.did_change_configuration.dynamic_registration"):
        section = types.DidChangeConfigurationRegistrationOptions(settings.SECTION)
        wanted.append(types.Registration("settings", types.WORKSPACE_DID_CHANGE_CONFIGURATION, section))
    if wanted:
        client.spawn(client.ask(types.CLIENT_REGISTER_CAPABILITY, types.RegistrationParams(wanted)))
    client.spawn(_fetch_settings(session))


def _shutdown(session: Session, _: object) -> None:
    session.client.cancel_tasks()


# Buffers


def _did_open(session: Session, params: types.DidOpenTextDocumentParams) -> None:
    given = params.text_document
    session.documents.open(given.uri, given.text, given.version)
    session.changed()


def _did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    given = params.text_document
    if document := session.documents.get(given.uri):
        document.change(params.content_changes, given.version, session.client.encoding)
        session.documents.touch(document)
        session.changed()
    else:
        session.client.log(f"Ignored a change to {given.uri}, which is not open.")


def _did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    if document := session.documents.get(params.text_document.uri):
        session.documents.close(document)
        session.client.text_document_publish_diagnostics(types.PublishDiagnosticsParams(document.uri, []))
        session.changed()


# The disk


def _watches(session: Session) -> bool:
    return bool(session.client.supports("workspace.did_change_watched_files.dynamic_registration"))


def _look_at_disk(session: Session, _: object = None) -> None:
    if session.documents.workspace.refresh():
        session.changed()


async def _poll(session: Session) -> None:
    while True:
        await asyncio.sleep(POLL_WATCHED if _watches(session) else POLL_UNWATCHED)
        _look_at_disk(session)


def _read_folders(session: Session, change: object = None) -> None:
    known = session.client.workspace
    uris = [folder.uri for folder in known.folders.values()]
    if not uris and not change and known.root_uri:
        uris = [known.root_uri]
    session.documents.folders = [path for uri in uris if (path := path_of(uri))]


# Settings


def _did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    _configure(session, params.settings)
    session.client.spawn(_fetch_settings(session))


async def _fetch_settings(session: Session) -> None:
    if session.client.supports("workspace.configuration"):
        wanted = types.ConfigurationParams([types.ConfigurationItem(section=settings.SECTION)])
        answer = await session.client.ask(types.WORKSPACE_CONFIGURATION, wanted)
        if isinstance(answer, list) and answer:
            _configure(session, answer[0])


def _configure(session: Session, given: object) -> None:
    session.settings = settings.updated(session.settings, given, session.client.log)
    session.documents.workspace.set_open_self(session.settings.open_self)
    session.changed()
