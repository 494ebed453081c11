from typing import Literal

from payments.adapters.protocol import State
from payments.models import CheckoutSession
from payments.services.callbacks import process_callback
from payments.services.simulate import simulate
from payments.shapes import CheckoutSessionObject, session_object
from plugipay.api.endpoints import Call, Pending, Router
from plugipay.api.inputs import Body

router = Router("Test mode", resource="checkout")


class Simulation(Body):
    outcome: Literal["paid", "failed", "expired"]


def simulated_session(call: Call, reference: str) -> CheckoutSessionObject:
    session_id, callback_id = reference.split()
    process_callback.run(callback_id)
    return session_object(CheckoutSession.find(call.tenant, session_id))


@router.route("POST", "/test/checkout-sessions/{session_id}/simulate", finish=simulated_session)
def simulate_payment(call: Call, session_id: str, body: Simulation) -> Pending:
    """Simulate a payment.

    The sandbox sends a callback about the session's last attempt, which takes the path that a real one does.
    """
    return Pending(f"{session_id} {simulate(call.tenant, session_id, State(body.outcome)).id}")
