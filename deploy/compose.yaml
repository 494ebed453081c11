# Untested: it has never been run, for want of a container engine. docs/production.md says how to start it.
name: plugipay

x-plugipay: &plugipay
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  env_file: .env
  environment:
    DATABASE_URL: postgres://plugipay:${POSTGRES_PASSWORD:?Set it in deploy/.env}@postgres/plugipay
    REDIS_URL: redis://redis:6379/0
    SECRET_KEY: ${SECRET_KEY:?Set it in deploy/.env}
    PLUGIPAY_PUBLIC_URL: ${PLUGIPAY_PUBLIC_URL:?Set it in deploy/.env}
  volumes:
    - data:/data
  init: true
  # There is a line for each request, and Docker's default driver keeps them all.
  logging:
    driver: local
  restart: unless-stopped
  # Work in hand gets 20 seconds.
  stop_grace_period: 30s
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_started

services:
  migrate:
    <<: *plugipay
    command: [migrate, --no-input]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *plugipay
    command: [web, --host, 0.0.0.0]
    # For a proxy on this machine that ends TLS.
    ports:
      - 127.0.0.1:8000:8000
    # It passes while work is overdue: watch `status` in the body too, as docs/monitoring.md says.
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 15s
      timeout: 15s
      start_period: 30s

  worker:
    <<: *plugipay
    command: [worker]

  beat:
    <<: *plugipay
    command: [beat]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: plugipay
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in deploy/.env}
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, plugipay]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:7
    # Jobs are rows in the database, so nothing here needs keeping.
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  data:
  postgres:
