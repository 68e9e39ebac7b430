"""The browser's host, with a stand-in for the page. playground/test/ has the real one."""

import asyncio
import itertools
import json
import signal
import time
import weakref

import pytest

from fip_lsp.analysis.jobs.executor import SERVICE
from fip_lsp.host.browser.event_loop import SteppedLoop
from fip_lsp.host.browser.worker_main import WebSupervisor
from fip_lsp.host.interface import Stopped
from fip_lsp.server.browser import BrowserServer

URI = "file:///work/main.fip"


@pytest.fixture(autouse=True)
def _restore_the_signal_handler():
    handler = signal.getsignal(signal.SIGINT)
    yield
    signal.signal(signal.SIGINT, handler)


class Page:
    """Has a server with one file. Its workers answer only when they are told to."""

    def __init__(self, text):
        self.received, self.requests, self.workers, self.interrupted = [], [], {}, set()
        self.most_workers, self.keys = 0, itertools.count()
        self.server = BrowserServer(self, lambda body: self.received.append(json.loads(body)))
        capabilities = {"workspace": {"codeLens": {"refreshSupport": True}}}
        self.ask("initialize", {"processId": None, "capabilities": capabilities})
        document = {"uri": URI, "languageId": "fip", "version": 1, "text": text}
        self.tell(method="textDocument/didOpen", params={"textDocument": document})

    def start(self, worker, service):
        self.workers[worker] = WebSupervisor(
            lambda message: self.server.from_worker(worker, message), lambda: worker in self.interrupted
        )
        self.workers[worker].start(service)
        self.most_workers = max(self.most_workers, len(self.workers))

    def send(self, worker, request):
        self.interrupted.discard(worker)
        self.requests.append((worker, request))

    def interrupt(self, worker):
        self.interrupted.add(worker)

    def kill(self, worker):
        self.workers.pop(worker).release()
        self.requests = [each for each in self.requests if each[0] != worker]

    def settle(self):
        while (wait := self.server.step()) is not None and wait < 0.05:
            time.sleep(wait)

    def answer(self):
        while self.requests:
            worker, request = self.requests.pop(0)
            assert self.workers[worker].answer(request)
            self.settle()

    def tell(self, **message):
        self.server.from_editor(json.dumps({"jsonrpc": "2.0", **message}))
        self.settle()

    def ask(self, method, params):
        self.tell(id=(key := next(self.keys)), method=method, params=params)
        return lambda: next(each for each in self.received if "method" not in each and each["id"] == key)

    def run_file(self):
        return self.ask("workspace/executeCommand", {"command": "fip.runFile", "arguments": [{"uri": URI}]})

    def titles(self):
        lenses = self.ask("textDocument/codeLens", {"textDocument": {"uri": URI}})()["result"]
        return [each["command"]["title"] for each in lenses if each["command"]["command"] == "fip.evaluate"]


@pytest.fixture
def open_page():
    pages = []

    def open_page(text):
        pages.append(Page(text))
        return pages[-1]

    yield open_page
    for page in pages:
        page.ask("shutdown", None)
        page.tell(method="exit")


def test_lenses_and_commands_get_their_values_from_the_pages_workers(open_page):
    page = open_page('6 * 7; "é😀"')
    response = page.run_file()
    assert len(page.workers) == 2
    page.answer()
    assert (page.titles(), response()["result"]["text"]) == (["= 42", '= "é😀"'], '42\n"é😀"')
    assert len(page.workers) == 1


def test_a_command_that_replaces_another_starts_once_that_ones_worker_is_free(open_page):
    page = open_page("1")
    first, second = page.run_file(), page.run_file()
    page.answer()
    assert (first()["error"]["code"], second()["result"]["text"], page.most_workers) == (-32800, "1", 2)


def test_stop_ends_lenses_and_commands_until_the_next_run(open_page):
    page = open_page("1; 2")
    response = page.run_file()
    page.server.stop_programs()
    page.settle()
    assert (page.interrupted, [*page.workers], response()["error"]["code"]) == ({0}, [0], -32800)
    page.answer()
    assert page.titles() == ["stopped (click to run it)"] * 2
    page.run_file()
    page.answer()
    assert page.titles() == ["= 1", "= 2"]


@pytest.mark.parametrize(
    ("cause", "words"), [("out of memory", "at most 1,024 MiB"), ("out of stack", "the browser's stack")]
)
def test_a_death_names_the_browsers_limit_and_the_next_item_runs(open_page, cause, words):
    page = open_page("1; 2")
    page.answer()
    response = page.run_file()
    ((worker, _),) = page.requests
    page.workers[worker].send("started")
    page.server.worker_died(worker, cause, "", 2**30)
    page.settle()
    page.answer()
    first, second = response()["result"]["text"].splitlines()
    assert words in first and second == "2"


def test_a_released_worker_frees_its_service():
    supervisor = WebSupervisor(print, lambda: False)
    supervisor.start(SERVICE)
    service = weakref.ref(supervisor._service)
    supervisor.release()
    assert service() is None


@pytest.mark.parametrize(("seconds", "is_interrupted"), [(-1, False), (60, True)])
def test_a_signal_stops_only_work_that_is_due_to_stop(seconds, is_interrupted):
    def signalled():
        signal.raise_signal(signal.SIGINT)
        return "done"

    assert WebSupervisor(print, lambda: False).run(signalled, 60) == "done"
    supervisor = WebSupervisor(print, lambda: is_interrupted)
    with pytest.raises(Stopped):
        supervisor.run(signalled, seconds)
    assert signalled() == "done"


def test_the_loop_says_when_it_is_next_due_and_never_keeps_the_thread():
    async def busy():
        while True:
            await asyncio.sleep(0)

    loop = SteppedLoop()
    assert loop.step() is None
    loop.call_later(3_600, print)
    assert 3_000 < loop.step() <= 3_600
    task = loop.create_task(busy())
    assert (loop.step(), loop.step()) == (0, 0)
    task.cancel()
    while loop.step() == 0:
        pass
    assert task.cancelled()
    loop.close()
