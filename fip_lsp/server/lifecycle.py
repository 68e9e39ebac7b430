"""What the editor tells the server: start and end, buffers, files, folders and settings."""

import asyncio
from functools import partial
from typing import Any

from lsprotocol import types

from fip_lsp.analysis.workspace import SUFFIXES
from fip_lsp.server import garbage, orphans, settings
from fip_lsp.server.documents import Document
from fip_lsp.server.session import Session
from fip_lsp.server.uris import UNNAMED, path_of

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
    client, options = session.client, params.initialization_options
    _read_folders(session)
    session.configure(options)
    session.errands.client_shows = isinstance(options, dict) and options.get("showsResults") is True
    if params.process_id:
        loop = asyncio.get_running_loop()
        orphans.watch(params.process_id, lambda: loop.call_soon_threadsafe(client.protocol.ended.set))
    client.spawn(session.publisher.run(session.turns))
    client.spawn(session.scheduler.run())
    client.spawn(_poll(session))
    client.spawn(garbage.collect_when_littered(session))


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
    if (other := session.documents.get(given.uri)) and other.uri == given.uri:
        other.change([types.TextDocumentContentChangeWholeDocument(given.text)], given.version, "utf-32")
        other.buffers += given.uri == UNNAMED
    else:
        if other:  # The same file, spelt another way.
            _close(session, other)
        session.documents.open(given.uri, given.text, given.version)
    session.pulse.beat()


def _did_change(session: Session, params: types.DidChangeTextDocumentParams) -> None:
    given = params.text_document
    if document := session.documents.get(given.uri):
        document.change(params.content_changes, given.version, session.client.encoding)
        session.documents.touch(document)
        session.pulse.beat()
    else:
        session.client.log(f"Ignored a change to {given.uri}, which is not open.")


def _did_close(session: Session, params: types.DidCloseTextDocumentParams) -> None:
    if document := session.documents.get(params.text_document.uri):
        document.buffers -= 1
        if not document.buffers:
            _close(session, document)


def _close(session: Session, document: Document) -> None:
    session.errands.stop(document)
    session.publisher.withdraw(document)
    session.documents.close(document)
    session.pulse.beat()


# The disk


def _watches(session: Session) -> bool:
    return bool(session.client.supports("workspace.did_change_watched_files.dynamic_registration"))


def _look_at_disk(session: Session, _: object) -> None:
    session.look_at_disk()


async def _poll(session: Session) -> None:
    while True:
        await asyncio.sleep(POLL_WATCHED if _watches(session) else POLL_UNWATCHED)
        session.look_at_disk()


def _read_folders(session: Session, change: object = None) -> None:
    known = session.client.workspace
    uris = [folder.uri for folder in known.folders.values()]
    if not uris and not change and known.root_uri:
        uris = [known.root_uri]
    session.documents.set_folders([path for uri in uris if (path := path_of(uri))])
    session.pulse.beat()


# Settings


def _did_change_configuration(session: Session, params: types.DidChangeConfigurationParams) -> None:
    session.configure(params.settings)
    session.client.spawn(_fetch_settings(session))


async def _fetch_settings(session: Session) -> None:
    if session.client.supports("workspace.configuration"):
        wanted = types.ConfigurationParams([types.ConfigurationItem(section=settings.SECTION)])
        answer = await session.client.ask(types.WORKSPACE_CONFIGURATION, wanted)
        if isinstance(answer, list) and answer:
            session.configure(answer[0])
