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
  # Keys, certificates and the like go in docker/secrets. Checkpoints can be saved in /data.
  volumes: ["files:/data", "./secrets:/secrets:ro"]
  # Every variable in it is handed on: those of docs/settings.md, SSL_CERT_FILE, PGSSLMODE.
  env_file: [.env]
  depends_on:
    postgres:
      condition: service_healthy
  environment:
    # The password stays out of the URL, so it needs no escaping.
    RATINGBOOK_DB: postgresql://ratingbook@postgres/ratingbook
    PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}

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
