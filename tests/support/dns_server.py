"""A DNS server on loopback that answers from a dictionary."""

import socketserver
import threading

import dns.message
import dns.rcode
import dns.rdatatype
import dns.rrset

SILENCE, FAILURE = "silence", "failure"


class Answer(socketserver.BaseRequestHandler):
    def handle(self):
        wire, connection = self.request
        query = dns.message.from_wire(wire)
        question = query.question[0]
        values = self.server.zone.get(question.name.to_text(omit_final_dot=True))
        if values == SILENCE:
            return
        response = dns.message.make_response(query)
        if values is None:
            response.set_rcode(dns.rcode.NXDOMAIN)
        elif values == FAILURE:
            response.set_rcode(dns.rcode.SERVFAIL)
        elif values:
            texts = [
                f'"{value}"' if question.rdtype == dns.rdatatype.TXT else f"{value}." for value in values
            ]
            response.answer.append(dns.rrset.from_text_list(question.name, 60, "IN", question.rdtype, texts))
        connection.sendto(response.to_wire(), self.client_address)


class DnsServer(socketserver.UDPServer):
    """`zone` maps a name to a list of values, SILENCE or FAILURE. Use it in a `with`."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Answer)
        self.zone = {}
        self.address = f"127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *exception):
        self.shutdown()
        self.server_close()
