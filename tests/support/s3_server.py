"""An S3 server on loopback, with one bucket."""

import logging

import boto3
from moto.server import ThreadedMotoServer

BUCKET = "plugipay-files"
REGION = "us-east-1"
KEY_ID, SECRET = "local-key-id", "local-secret-access-key"


class S3Server:
    def __enter__(self):
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        self._server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
        self._server.start()
        self.url = f"http://127.0.0.1:{self._server.get_host_and_port()[1]}"
        session = boto3.Session(KEY_ID, SECRET, region_name=REGION)
        self._bucket = session.resource("s3", endpoint_url=self.url).create_bucket(Bucket=BUCKET)
        return self

    def __exit__(self, *exception):
        self.stop()

    def stop(self):
        self._server.stop()
        self._server._server.server_close()

    def env(self, prefix):
        return {
            "PLUGIPAY_S3_BUCKET": BUCKET,
            "PLUGIPAY_S3_PREFIX": prefix,
            "PLUGIPAY_S3_ENDPOINT_URL": self.url,
            "PLUGIPAY_S3_REGION": REGION,
            "PLUGIPAY_S3_ACCESS_KEY_ID": KEY_ID,
            "PLUGIPAY_S3_SECRET_ACCESS_KEY": SECRET,
            "AWS_EC2_METADATA_DISABLED": "true",
            "NO_PROXY": "127.0.0.1",
        }

    def names(self, prefix):
        return {item.key.removeprefix(prefix) for item in self._bucket.objects.filter(Prefix=prefix)}
