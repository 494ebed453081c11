from django.db import OperationalError, connection


def test_ready_only_while_the_database_answers(client, db):
    def fail(*arguments):
        raise OperationalError("connection lost")

    assert client.get("/healthz").status_code == 200
    with connection.execute_wrapper(fail):
        assert client.get("/healthz").status_code == 503
