from typing import Literal

from rest_framework.decorators import action

from payments.adapters.protocol import State
from payments.models import CheckoutSession
from payments.services.callbacks import process_callback
from payments.services.simulate import simulate
from payments.shapes import CheckoutSessionObject, session_object
from plugipay.api.idempotency import Pending
from plugipay.api.inputs import Body
from plugipay.api.operations import operation
from plugipay.api.request import ApiRequest
from plugipay.api.views import ApiViewSet
from plugipay.workspaces.tenancy import Tenant


class Simulation(Body):
    outcome: Literal["paid", "failed", "expired"]


def simulated_session(tenant: Tenant, reference: str) -> CheckoutSessionObject:
    session_id, callback_id = reference.split()
    process_callback.run(callback_id)
    return session_object(CheckoutSession.find(tenant, session_id))


class SandboxViewSet(ApiViewSet):
    tag = "Test mode"
    resources = ("checkout",)
    lookup_url_kwarg = "session_id"

    @action(detail=True, methods=["post"])
    @operation(CheckoutSessionObject, finish=simulated_session)
    def simulate(self, request: ApiRequest, session_id: str, body: Simulation) -> Pending:
        """Simulate a payment.

        The sandbox sends a callback about the session's last attempt, which takes the path that a real one
        does.
        """
        return Pending(f"{session_id} {simulate(request.tenant, session_id, State(body.outcome)).id}")
