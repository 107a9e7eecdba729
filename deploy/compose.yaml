# One node, with its own PostgreSQL and Redis inside:
#   docker compose -f deploy/compose.yaml up --build
# Settings go in deploy/.env. Without ADMIN_EMAIL, the log gives the token for the installer.
name: plinth

services:
  plinth:
    image: plinth
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    env_file:
      - path: .env
        required: false
    ports:
      - 127.0.0.1:1105:1105
    volumes:
      - data:/data
    init: true
    restart: unless-stopped
    stop_grace_period: 40s

volumes:
  data:
