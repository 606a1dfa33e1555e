# PostgreSQL, the web service and the scheduler. See docs/operations.md.
name: ratingbook

x-ratingbook: &ratingbook
  build:
    context: ..
    dockerfile: docker/Dockerfile
  restart: unless-stopped
  stop_grace_period: 60s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes: ["files:/data"]
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    # The password stays out of the URL, so it needs no escaping.
    RATINGBOOK_DB: postgresql://ratingbook@postgres/ratingbook
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
    # Each of these is handed on if it is set in docker/.env. See docs/settings.md.
    RATINGBOOK_TIMEZONE:
    RATINGBOOK_BACKDATING_DAYS:
    RATINGBOOK_DEPENDENCY_DAYS:
    RATINGBOOK_LOCK_TIMEOUT_SECONDS:
    RATINGBOOK_SWEEP_INTERVAL_MINUTES:
    RATINGBOOK_MAX_REQUEST_BYTES:
    RATINGBOOK_LOG_LEVEL:
    RATINGBOOK_SECURE_COOKIES:
    RATINGBOOK_DELIVERY_INTERVAL_SECONDS:
    RATINGBOOK_DELIVERY_TIMEOUT_SECONDS:
    RATINGBOOK_DIGEST_HOUR:
    RATINGBOOK_DIGEST_DAYS:
    RATINGBOOK_SMTP_HOST:
    RATINGBOOK_SMTP_PORT:
    RATINGBOOK_SMTP_SECURITY:
    RATINGBOOK_SMTP_FROM:
    RATINGBOOK_SMTP_USER:
    RATINGBOOK_SMTP_PASSWORD:

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: ratingbook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which stays closed while the database is first being made.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ratingbook]
      interval: 5s
      retries: 12

  api:
    <<: *ratingbook
    command: [serve, --host, 0.0.0.0, --port, "8000", --no-scheduler]
    # For this machine only: put a proxy that speaks HTTPS in front.
    ports: ["127.0.0.1:8000:8000"]

  scheduler:
    <<: *ratingbook
    command: [scheduler]
    # It serves no HTTP. The API's /metrics has the age of the last sweep.
    healthcheck:
      disable: true

volumes:
  database:
  files:
