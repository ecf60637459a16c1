name: netdesign

x-netdesign: &netdesign
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  read_only: true
  # For Celery's pool, and for GIS files while they are read.
  tmpfs: ["/tmp:size=512m,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    redis:
      condition: service_healthy
  # Any other NETDESIGN_* setting can go in a .env file beside this one.
  env_file:
    - path: .env
      required: false

services:
  api:
    <<: *netdesign
    command: [api, --host, 0.0.0.0]
    # Before publishing this beyond loopback, set NETDESIGN_API_KEYS.
    ports: ["127.0.0.1:8000:8000"]
    environment:
      NETDESIGN_REDIS_URL: redis://redis:6379/0
      NETDESIGN_API_KEYS: ${NETDESIGN_API_KEYS:-}
      NETDESIGN_ALLOW_NO_KEYS: "true"
      NETDESIGN_ALLOWED_HOSTS: ${NETDESIGN_ALLOWED_HOSTS:-api}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  # For more: docker compose up --scale worker=3
  worker:
    <<: *netdesign
    command: [worker]
    # A copy of the image's kernels, which can be added to after an upgrade or on another processor.
    volumes: [/home/netdesign/kernels]
    environment:
      NETDESIGN_REDIS_URL: redis://redis:6379/0
    healthcheck:
      test: [CMD, python, -m, worker.health]
      interval: 30s
      timeout: 15s
      start_period: 5m

  redis:
    image: redis:7.4-alpine
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - ${REDIS_MAXMEMORY:-2gb}
      - --maxmemory-policy
      - noeviction
    restart: unless-stopped
    read_only: true
    volumes: ["jobs:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      timeout: 5s
      start_period: 1m

volumes:
  jobs:
