"""Sends commands to the server."""

import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException


def execute(editor, command, *arguments, key=None, token=None):
    """Start a command, and return the future of its answer. `key` is the request's id."""
    params = types.ExecuteCommandParams(command, [*arguments], token)
    return asyncio.ensure_future(
        editor.protocol.send_request_async(types.WORKSPACE_EXECUTE_COMMAND, params, msg_id=key)
    )


async def refusal(request):
    """The error that `request` must end in."""
    with pytest.raises(JsonRpcException) as raised:
        await request
    return raised.value
