# Untested: it has never been built, for want of a container engine.
# From the project's root, with BuildKit: docker build --file deploy/Dockerfile --tag plugipay .
FROM python:3.11-slim-bookworm

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 PLUGIPAY_DATA_DIR=/data

RUN apt-get update \
    && apt-get install --yes --no-install-recommends \
        libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 \
        fonts-inter fonts-noto-core fonts-noto-cjk fonts-noto-color-emoji \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --create-home --uid 10001 plugipay \
    && install --directory --owner plugipay --mode 700 /data

COPY requirements.txt /tmp/
RUN pip install --requirement /tmp/requirements.txt
# Mounted, so that no stray .env, data folder or backup in the checkout ends up in the image.
RUN --mount=type=bind,target=/src pip install --no-deps /src

USER plugipay
WORKDIR /data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["plugipay"]
CMD ["up", "--host", "0.0.0.0", "--no-demo"]
