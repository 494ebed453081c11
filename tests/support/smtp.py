"""A real SMTP server on loopback, which keeps what it accepts."""

import asyncio
import email
import email.policy
import uuid

from aiosmtpd.controller import Controller

from tests.support.installation import free_port
from tests.support.waiting import eventually


def new_address():
    """An address that no other test on a shared server uses."""
    return f"{uuid.uuid4().hex[:12]}@customer.example"


def attachments(message):
    return {part.get_filename(): part.get_content() for part in message.iter_attachments()}


class SmtpServer:
    """Add an address to `refused` to answer it `refusal`, or to `hanging` to stay silent until it is removed.

    Keyword arguments go to aiosmtpd.
    """

    def __init__(self, **options):
        self.refusal = "550 5.1.1 No such mailbox"
        self.refused = set()
        self.hanging = set()
        self.offered = []
        self._accepted = []
        self.port = free_port()
        self.url = f"smtp://127.0.0.1:{self.port}"
        self._controller = Controller(
            self,
            hostname="127.0.0.1",
            port=self.port,
            server_hostname="localhost",
            ready_timeout=30,
            **options,
        )

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *exception):
        self.hanging.clear()
        self._controller.stop()

    def messages_to(self, address):
        return [message for recipients, message in self._accepted if address in recipients]

    def wait_for(self, address, count=1):
        eventually(lambda: len(self.messages_to(address)) >= count, f"{count} message(s) to {address}")
        return self.messages_to(address)

    async def handle_RCPT(self, server, session, envelope, address, options):
        self.offered.append(address)
        while address in self.hanging:
            await asyncio.sleep(0.02)
        if address in self.refused:
            return self.refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self._accepted.append((list(envelope.rcpt_tos), message))
        return "250 OK"
