"""`@operation`: what an action takes and answers, for its validation, its idempotency and the schema."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, get_type_hints

from plugipay.api.idempotency import Idempotency, idempotent
from plugipay.api.inputs import Body, Query, parse, parse_query
from plugipay.api.request import ApiRequest

Action = Callable[..., Any]


@dataclass(frozen=True)
class Operation:
    body_model: type[Body] | None
    query_model: type[Query] | None
    # The envelope's `data`: a `Shape`, or a `Page` of them.
    shape: Any
    status: int
    # For an action that returns a file, with no envelope: the media types that it may have.
    produces: tuple[str, ...]
    idempotency: Idempotency
    other_responses: Mapping[int, Any]


def operation(
    shape: Any = None,
    *,
    status: int = 200,
    produces: tuple[str, ...] = (),
    other_responses: Mapping[int, Any] | None = None,
    **idempotency: Any,
) -> Callable[[Action], Action]:
    """An action that has a `body` or `query` argument gets it validated, as the model that annotates it.

    Any other options are those of `Idempotency`.
    """

    def decorate(action: Action) -> Action:
        hints = get_type_hints(action)
        body_model, query_model = hints.get("body"), hints.get("query")
        rules = Idempotency(**idempotency)
        decorated: Any = _validated(action, body_model, query_model)
        if not produces:
            decorated = idempotent(decorated, rules, body_model, status)
        decorated.operation = Operation(
            body_model, query_model, shape, status, produces, rules, other_responses or {}
        )
        return decorated

    return decorate


def _validated(action: Action, body_model: type[Body] | None, query_model: type[Query] | None) -> Action:
    @wraps(action)
    def validated(view: Any, request: ApiRequest, **arguments: Any) -> Any:
        data = {} if request.method in ("GET", "HEAD") else request.data
        if query_model:
            arguments["query"] = view.query = parse_query(query_model, request.query_params)
        if body_model:
            arguments["body"] = parse(body_model, data)
        elif data:
            parse(Body, data)
        return action(view, request, **arguments)

    return validated
