"""What generators of clients need from the schema, however it is made."""

from tests.support.openapi import published_schema


def operations():
    for path, methods in published_schema()["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}", operation


def defaults_in(node, place, seen=()):
    """Each `default` with its place, through every reference."""
    if isinstance(node, list):
        for item in node:
            yield from defaults_in(item, place, seen)
    elif isinstance(node, dict):
        if "default" in node:
            yield place, node["default"]
        if (reference := node.get("$ref")) and reference not in seen:
            _, _, kind, name = reference.split("/")
            yield from defaults_in(published_schema()["components"][kind][name], place, (*seen, reference))
        for keyword, value in node.items():
            if keyword == "properties":
                for name, field in value.items():
                    yield from defaults_in(field, f"{place}.{name}", seen)
            elif keyword != "default":
                yield from defaults_in(value, place, seen)


def test_no_body_has_a_default():
    """A Python client would send it over the stored value, and a TypeScript one would require its field."""
    bodies = {route: operation.get("requestBody") for route, operation in operations()}
    assert bodies["PATCH /v1/plans/{plan_id}"]
    assert [found for route, body in bodies.items() for found in defaults_in(body, route)] == []


def test_no_default_is_null():
    found = [found for route, operation in operations() for found in defaults_in(operation, route)]
    assert ("GET /v1/invoices", 20) in found
    assert [place for place, default in found if default is None] == []


def test_a_default_is_told_in_words_only_where_it_applies():
    def description(route, field):
        body = dict(operations())[route]["requestBody"]["content"]["application/json"]["schema"]
        fields = published_schema()["components"]["schemas"][body["$ref"].rpartition("/")[2]]["properties"]
        return fields[field].get("description", "")

    assert "Defaults to `0`." in description("POST /v1/plans", "trialDays")
    assert "Defaults" not in description("PATCH /v1/plans/{plan_id}", "trialDays")


def test_every_download_is_text_or_bytes():
    files = {
        route: content
        for route, operation in operations()
        if set(content := operation["responses"].get("200", {}).get("content", {})) - {"application/json"}
    }
    assert "application/pdf" in files["GET /v1/invoices/{invoice_id}/invoice.pdf"]
    for route, content in files.items():
        for media_type in set(content) - {"application/json"}:
            if media_type.startswith("text/"):
                assert content[media_type]["schema"] == {"type": "string"}, route
            else:
                assert content[media_type]["schema"] == {"type": "string", "format": "binary"}, route
                assert "application/octet-stream" in content, route
