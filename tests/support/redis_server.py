"""A Redis server on loopback, which a test may stop, or have speak TLS."""

import shutil
import subprocess
from contextlib import contextmanager

import pytest

needs_redis_server = pytest.mark.skipif(not shutil.which("redis-server"), reason="Needs a Redis of its own")


@contextmanager
def redis_server(port, folder, *options):
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", folder]
    with subprocess.Popen([*command, *map(str, options)], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("Ready to accept" in line for line in server.stdout)
            yield
        finally:
            server.kill()


@contextmanager
def tls_redis_server(port, folder):
    """Yields its certificate, which is self-signed, and for 127.0.0.1 alone."""
    certificate, key = folder / "redis.crt", folder / "redis.key"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=redis -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    files = ("--tls-cert-file", certificate, "--tls-key-file", key)
    with redis_server(0, folder, "--tls-port", port, "--tls-auth-clients", "no", *files):
        yield certificate
