# A coordinator and any number of workers. From the folder that holds study.toml:
#
#   export COMPOSE_FILE=/path/to/deploy/compose.yaml OWNER=$(id -u):$(id -g)
#   docker compose run --rm coordinator eit keygen keys
#   docker compose up --scale worker=4
#
# STUDY names another study file, and THREADS gives each worker more than one. Results appear under results/.

x-node: &node
  image: eitcluster
  user: ${OWNER:?set OWNER to your user and group numbers}

services:
  coordinator:
    <<: *node
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    command: >-
      eit run ${STUDY:-study.toml} --threads 0 --listen 0.0.0.0:7400 --advertise coordinator:7400 --credentials keys
    volumes:
      - ${PWD}:/work
    stop_grace_period: 1m

  worker:
    <<: *node
    command: eit-worker --join coordinator:7400 --threads ${THREADS:-1} --credentials /keys --exit-when-done
    volumes:
      - ${PWD}/keys:/keys:ro
    restart: on-failure:3
