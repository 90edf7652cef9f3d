FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /src
COPY . .
RUN mvn -B -q package -pl cli -am -Dmaven.test.skip \
    && mkdir /opt/shunter \
    && tar -xzf cli/target/shunter-*.tar.gz -C /opt/shunter --strip-components=1

FROM eclipse-temurin:17-jre
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --uid 10001 shunter \
    && install -d -o shunter /data
COPY --from=build /opt/shunter /opt/shunter
ENV PATH=/opt/shunter/bin:$PATH LANG=C.UTF-8 SHUNTER_CACHE=off
USER shunter
WORKDIR /data
ENTRYPOINT ["shunter"]
CMD ["--help"]
