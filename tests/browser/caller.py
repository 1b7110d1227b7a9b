"""A visitor who speaks the browser's protocol without being one, and so costs next to nothing."""

import re
from html import unescape

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.browser.harness import PATIENCE


class Caller:
    def __init__(self, address):
        self.address, self.http, self.elements = address, requests.Session(), []
        self.http.trust_env = False  # no proxy
        self.http.get(f"{address}/_stcore/health")
        self.socket = connect(f"ws{address[4:]}/_stcore/stream", subprotocols=["streamlit"], proxy=None, max_size=None)

    def run(self, page="", widgets=()):
        """Returns the page's headline."""
        request = BackMsg()
        request.rerun_script.page_name = page
        request.rerun_script.widget_states.widgets.extend(widgets)
        self.socket.send(request.SerializeToString())
        self.elements = []
        for message in self._messages():
            if message.new_session.HasField("initialize"):
                self.session_id = message.new_session.initialize.session_id
            if message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
            if message.HasField("script_finished"):
                break
        assert not [element.exception for element in self.elements if element.HasField("exception")]
        return unescape(re.search('"rg-lead" ?>(.*?)</p>', " ".join(one.html.body for one in self.elements))[1])

    def upload(self, name, content):
        """Into the first box of the Data page."""
        box = next(element.file_uploader for element in self.elements if element.HasField("file_uploader"))
        request = BackMsg(file_urls_request={"request_id": "1", "file_names": [name], "session_id": self.session_id})
        self.socket.send(request.SerializeToString())
        (urls,) = next(
            one for one in self._messages() if one.HasField("file_urls_response")
        ).file_urls_response.file_urls
        token = {"X-Xsrftoken": self.http.cookies["_streamlit_xsrf"]}
        self.http.put(self.address + urls.upload_url, files={"file": (name, content)}, headers=token).raise_for_status()
        widget = BackMsg().rerun_script.widget_states.widgets.add(id=box.id)
        widget.file_uploader_state_value.uploaded_file_info.add(name=name, file_id=urls.file_id, file_urls=urls)
        return self.run("data", [widget])

    def _messages(self):
        while True:
            yield ForwardMsg.FromString(self.socket.recv(PATIENCE / 1000))
