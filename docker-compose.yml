# A shared install. docs/deployment.md says how to start it, and which variables it takes from .env.
name: steerfolio

x-steerfolio: &steerfolio
  build: .
  user: "10001"
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  app:
    <<: *steerfolio
    command: [steerfolio, serve, --host, 0.0.0.0, --port, "8000", --no-link]
    environment:
      STEERFOLIO_DATABASE_URL: postgresql://steerfolio@database:5432/steerfolio
      # Outside the URL, where its characters would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set it in .env, for example to the output of openssl rand -hex 32}
      STEERFOLIO_DASK_URL: tcp://scheduler:8786
      STEERFOLIO_ALLOWED_HOSTS: app,${STEERFOLIO_ALLOWED_HOSTS:-}
      # A proxy on the host arrives from Docker's gateway, which is in one of these networks.
      STEERFOLIO_TRUSTED_PROXIES: ${STEERFOLIO_TRUSTED_PROXIES:-172.16.0.0/12,192.168.0.0/16}
      STEERFOLIO_ADMIN_TOKEN: ${STEERFOLIO_ADMIN_TOKEN:-}
      STEERFOLIO_METRICS_TOKEN: ${STEERFOLIO_METRICS_TOKEN:-}
      STEERFOLIO_MAX_UPLOAD_MB: ${STEERFOLIO_MAX_UPLOAD_MB:-}
      STEERFOLIO_MAX_ASSETS: ${STEERFOLIO_MAX_ASSETS:-}
      STEERFOLIO_MAX_CELLS: ${STEERFOLIO_MAX_CELLS:-}
      STEERFOLIO_MAX_SOLVE_SECONDS: ${STEERFOLIO_MAX_SOLVE_SECONDS:-}
      STEERFOLIO_MAX_JOBS_PER_USER: ${STEERFOLIO_MAX_JOBS_PER_USER:-}
      STEERFOLIO_MAX_REQUESTS_PER_SECOND: ${STEERFOLIO_MAX_REQUESTS_PER_SECOND:-}
      STEERFOLIO_CACHE_MB: ${STEERFOLIO_CACHE_MB:-}
    ports: ["127.0.0.1:8000:8000"]
    networks: [outside, storage, cluster]
    depends_on:
      database: { condition: service_healthy }
      scheduler: { condition: service_started }
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open("http://127.0.0.1:8000/readyz")
      interval: 10s
      timeout: 5s
      start_period: 60s
    stop_grace_period: 45s

  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: steerfolio
      POSTGRES_DB: steerfolio
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env, for example to the output of openssl rand -hex 32}
    volumes: ["database:/var/lib/postgresql/data"]
    networks: [storage]
    healthcheck:
      # Over TCP, as the server that first fills the volume listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, steerfolio]
      interval: 5s
      timeout: 5s
      start_period: 60s

  scheduler:
    <<: *steerfolio
    command: [dask, scheduler, --host, scheduler, --port, "8786", --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    networks: [cluster]

  worker:
    <<: *steerfolio
    command:
      [dask, worker, "tcp://scheduler:8786", --nthreads, "1", --no-nanny, --no-dashboard, --dashboard-address, "127.0.0.1:0"]
    networks: [cluster]
    depends_on: [scheduler]
    deploy:
      replicas: 2

networks:
  outside: {}
  storage: { internal: true }
  cluster: { internal: true }

volumes:
  database: {}
