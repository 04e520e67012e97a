"""Speaks Streamlit's protocol as a browser does, and draws nothing."""

import asyncio
import re
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Element_pb2 import Element
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection, connect

# A browser keeps each widget's value, and sends them all with every click and poll.
_VALUES: dict[str, Callable[[Any], dict[str, Any]]] = {
    "button_group": lambda widget: {"string_array_value": {"data": widget.raw_values}},
    "number_input": lambda widget: {"double_value": widget.value},
    "selectbox": lambda widget: {"string_value": widget.raw_value},
    "slider": lambda widget: {"double_array_value": {"data": widget.value}},
    "text_input": lambda widget: {"string_value": widget.value},
}


class WebSocketClient:
    """One tab on the Run page. `metrics` are the figures beside the buttons, and the state."""

    def __init__(self, socket: ClientConnection, query: str) -> None:
        self.metrics: dict[str, str] = {}
        self.faults: list[str] = []
        self.texts: set[str] = set()
        self.verdict = ""
        self.polls = self.pages = 0  # the redraws of a fragment, and of the whole page
        self._socket, self._query, self._page = socket, query, ""
        self._buttons: dict[str, tuple[str, str]] = {}  # by label: its id, and its fragment's
        self._widgets: dict[str, WidgetState] = {}  # by key
        self._timers: dict[str, tuple[float, asyncio.Task[None]]] = {}
        self._drawn = asyncio.Condition()

    async def click(self, label: str) -> None:
        await self._rerun(*self._buttons[label])

    async def turn(self, key: str, value: str | int) -> None:
        """Give a segmented control or a number field another value."""
        state = self._widgets[key]
        if isinstance(value, str):
            state.string_array_value.data[:] = [value]
        else:
            state.double_value = value
        await self._rerun()

    async def drawn(self, wanted: Callable[[], bool]) -> None:
        """Wait until a script run ends with the page as wanted."""
        async with self._drawn:
            await self._drawn.wait()
            await self._drawn.wait_for(lambda: wanted() or bool(self.faults))
        if self.faults:
            raise RuntimeError(f"The page shows an error: {self.faults[0]}")

    async def _rerun(self, button: str = "", fragment: str = "") -> None:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_script_hash = self._query, self._page
        state.fragment_id, state.is_auto_rerun = fragment, bool(fragment and not button)
        state.widget_states.widgets.extend(self._widgets.values())
        if button:
            state.widget_states.widgets.add(id=button, trigger_value=True)
        await self._socket.send(message.SerializeToString())

    async def _listen(self) -> None:
        await self._rerun()
        async for data in self._socket:
            assert isinstance(data, bytes)
            await self._handle(ForwardMsg.FromString(data))

    async def _handle(self, message: ForwardMsg) -> None:
        match message.WhichOneof("type"):
            case "new_session" if not message.metadata.run.fragment_ids:
                self._stop_polling()
            case "navigation":
                self._page = message.navigation.page_script_hash
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "auto_rerun":
                self._set_timer(message.auto_rerun.fragment_id, message.auto_rerun.interval)
            case "stop_auto_rerun":
                for fragment in message.stop_auto_rerun.fragment_ids:
                    self._set_timer(fragment, None)
            case "delta":
                self._read(message.delta.new_element, message.delta.fragment_id)
            case "script_finished" if message.script_finished != message.FINISHED_EARLY_FOR_RERUN:
                self.polls += message.script_finished == message.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
                self.pages += message.script_finished == message.FINISHED_SUCCESSFULLY
                async with self._drawn:
                    self._drawn.notify_all()
                await asyncio.sleep(0)  # Whoever waits sees the page before the next run does.

    def _read(self, element: Element, fragment: str) -> None:
        match kind := element.WhichOneof("type"):
            case "button":
                self._buttons[element.button.label] = element.button.id, fragment
                self.verdict = "" if "16 seeds" in element.button.label else self.verdict
            case str() if kind in _VALUES and (widget := getattr(element, kind)).set_value:
                key = widget.id.split("-", 2)[2]
                self._widgets[key] = WidgetState(id=widget.id, **_VALUES[kind](widget))
            case "html" if state := re.search(r'data-state="(\w+)"', element.html.body):
                figures = re.findall(r'data-metric="(\w+)">([^<]*)', element.html.body)
                self.metrics = dict(figures) | {"state": state[1]}
            case "markdown":
                self.texts.add(body := element.markdown.body)
                self.verdict = body if "16 seeds" in body else self.verdict
            case "exception":
                self.faults.append(element.exception.message)
            case "alert" if element.alert.format == element.alert.ERROR:
                self.faults.append(element.alert.body)

    async def _poll(self, fragment: str, seconds: float) -> None:
        while True:  # As in a browser, the timer does not wait for the last answer.
            await asyncio.sleep(seconds)
            await self._rerun(fragment=fragment)

    def _set_timer(self, fragment: str, seconds: float | None) -> None:
        """Start, change or stop a fragment's timer. One with that interval goes on as it was."""
        if fragment in self._timers and self._timers[fragment][0] != seconds:
            self._timers.pop(fragment)[1].cancel()
        if seconds and fragment not in self._timers:
            self._timers[fragment] = seconds, asyncio.create_task(self._poll(fragment, seconds))

    def _stop_polling(self) -> None:
        for fragment in list(self._timers):
            self._set_timer(fragment, None)


@asynccontextmanager
async def open_tab(url: str, query: str, **connection: Any) -> AsyncIterator[WebSocketClient]:
    """Open the home page as a new visitor. `connection` goes to `websockets`."""
    stream = url.replace("http", "ws", 1) + "/_stcore/stream"
    async with (
        connect(
            stream, max_size=None, open_timeout=None, ping_interval=None, proxy=None, **connection
        ) as socket,
        asyncio.TaskGroup() as group,
    ):
        tab = WebSocketClient(socket, query)
        listening = group.create_task(tab._listen())
        try:
            await tab.drawn(lambda: bool(tab.metrics))
            yield tab
        finally:
            listening.cancel()
            tab._stop_polling()
