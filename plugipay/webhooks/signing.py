import hmac
import secrets

from plugipay.core import times
from plugipay.core.encryption import decrypt
from plugipay.webhooks.models import Endpoint


def new_secret() -> str:
    return f"whsec_{secrets.token_hex(24)}"


def signature(endpoint: Endpoint, body: bytes) -> str:
    stored = [endpoint.encrypted_secret]
    # The published client checks only the last `v1`. With the old secret there, a rotation breaks nothing.
    if endpoint.is_rotating:
        stored.append(endpoint.encrypted_previous_secret)
    timestamp = int(times.now().timestamp())
    digests = (
        hmac.digest(decrypt(secret).encode(), b"%d.%s" % (timestamp, body), "sha256") for secret in stored
    )
    return ",".join([f"t={timestamp}", *(f"v1={digest.hex()}" for digest in digests)])
