"""A browser tab without the browser: it speaks Streamlit's protocol over a websocket."""

import time
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import qnet_core as qn
from benchmarks.serving import PATIENCE


class Tab:
    """`elements` holds the kind and the message of each thing on the page, and `query` its address."""

    def __init__(self, port, model, page="overview", **settings):
        self._connection = connect(
            f"ws://127.0.0.1:{port}/_stcore/stream",
            subprotocols=["streamlit"],
            proxy=None,
            max_size=None,
            ping_interval=None,
            open_timeout=PATIENCE,
        )
        self._page, self.query = page, urlencode(settings | {"m": qn.to_link(model)})
        self.elements = []

    def __enter__(self):
        self._socket = self._connection.__enter__()
        return self

    def __exit__(self, *error):
        self._connection.__exit__(*error)

    def show(self, load=None):
        """The seconds until the page is whole. With a `load`, the first slider moves there."""
        begun = time.perf_counter()
        self.ask(load)
        while (message := self.receive()).WhichOneof("type") != "script_finished" or message.script_finished:
            pass  # a run that gave way to a later one ends with another status than 0
        return time.perf_counter() - begun

    def ask(self, load=None):
        message = BackMsg()
        message.rerun_script.query_string, message.rerun_script.page_name = self.query, self._page
        if load is not None:
            slider = message.rerun_script.widget_states.widgets.add(id=self.all("slider")[0].id)
            slider.double_array_value.data.append(load)
        self._socket.send(message.SerializeToString())

    def receive(self):
        message = ForwardMsg.FromString(self._socket.recv(PATIENCE))
        if message.HasField("new_session"):
            self.elements = []
        elif message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        elif kind := message.delta.new_element.WhichOneof("type"):
            self.elements.append((kind, getattr(message.delta.new_element, kind)))
        return message

    def all(self, kind):
        return [element for each, element in self.elements if each == kind]
