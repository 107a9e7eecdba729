# A cluster on one machine. Put JWT_SECRET, POSTGRES_PASSWORD and REDIS_PASSWORD in deploy/.env, each from
# `openssl rand -hex 32`, with any other settings. Then:
#   docker compose -f deploy/compose.cluster.yaml up --build --scale query=2
name: plinth-cluster

x-settings: &settings
  CLUSTER_DNS: members
  JWT_SECRET: ${JWT_SECRET:?}
  DATABASE_URL: postgres://plinth:${POSTGRES_PASSWORD:?}@postgres:5432/plinth
  REDIS_URL: redis://:${REDIS_PASSWORD:?}@redis:6379
  FILE_DIR: /data/files
  LOG_FORMAT: json

x-node: &node
  image: plinth
  pull_policy: never
  # A member must know the address at which the others reach it.
  entrypoint: [bash, -c, 'CLUSTER_HOST=$$(hostname -i | cut -d " " -f 1) exec plinth "$$@"', plinth]
  env_file: .env
  environment: *settings
  networks:
    default:
      aliases: [members]
  depends_on:
    postgres:
      condition: service_healthy
    redis:
      condition: service_started
  init: true
  restart: unless-stopped
  stop_grace_period: 40s

services:
  gateway:
    <<: *node
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: [serve, --services, gateway]
    ports:
      - 127.0.0.1:1105:1105

  query:
    <<: *node
    command: [serve, --services, query]

  control:
    <<: *node
    command: [serve, --services, "schema,auth"]

  workers:
    <<: *node
    command: [serve, --services, "realtime,functions"]

  storage:
    <<: *node
    command: [serve, --services, storage]
    volumes:
      - files:/data

  vector:
    <<: *node
    command: [serve, --services, vector]
    environment:
      <<: *settings
      NODE_NAME: vector
    volumes:
      - indexes:/data

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: plinth
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, plinth]
      interval: 2s
      retries: 30
    volumes:
      - postgres:/var/lib/postgresql/data
    restart: unless-stopped

  redis:
    image: redis:7
    command: [redis-server, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD:?}"]
    volumes:
      - redis:/data
    restart: unless-stopped

volumes:
  files:
  indexes:
  postgres:
  redis:
