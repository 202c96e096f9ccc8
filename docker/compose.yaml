# The API, workers and PostgreSQL on one machine. docs/operations.md has the steps.
name: steadyshop

x-steadyshop: &steadyshop
  build:
    context: ..
    dockerfile: docker/Dockerfile
  environment:
    DATABASE_URL: postgres://steadyshop@postgres/steadyshop
    # Apart from the URL, so that it needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in docker/.env}
  depends_on:
    postgres:
      condition: service_healthy
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  api:
    <<: *steadyshop
    command: [serve, --workers, "0"]
    ports: ["127.0.0.1:8080:8080"]
    healthcheck:
      test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/readyz"]
      interval: 10s

  worker:
    <<: *steadyshop
    command: [worker]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: steadyshop
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in docker/.env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the server that first sets the database up answers on its socket too.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, steadyshop]
      interval: 2s
      retries: 30
    restart: unless-stopped

volumes:
  postgres:
