# This has not run yet. It is the only place where the Docker files and the container tests get run.
name: CI

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    # Debian has the packages that .ci/run installs. The privilege is for its network namespaces.
    container:
      image: debian:12
      options: --privileged --init
    timeout-minutes: 60
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git maven openjdk-17-jdk-headless procps
      - uses: actions/checkout@v4
        with:
          # The releases are built from the history.
          fetch-depth: 0
      - run: git config --global --add safe.directory '*'
      - run: .ci/run

  containers:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
          cache: maven
      - run: mvn -B -ntp verify -Pcontainers

  compose:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: docker compose up --build --wait router
      - run: docker compose run --rm --build replay
      - if: always()
        run: docker compose logs && docker compose down --volumes
