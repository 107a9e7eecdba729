# From the root of the checkout: docker build -f deploy/Dockerfile -t plinth .

FROM node:22-bookworm-slim AS node

FROM maven:3.9-eclipse-temurin-25 AS build
# Node builds the console, and fetches Deno, and usearch for the C++ compiler.
COPY --from=node /usr/local /usr/local
RUN apt-get update && apt-get install --yes --no-install-recommends g++
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 --mount=type=cache,target=/root/.cache \
    mvn --batch-mode --no-transfer-progress --projects launcher --also-make -Dmaven.test.skip package \
    && tar -xzf launcher/target/plinth.tar.gz -C /opt

FROM eclipse-temurin:25-jre
# The embedded PostgreSQL needs its user to have a name. All that Plinth writes goes to this home, or to /tmp.
RUN useradd --uid 10001 --user-group --home-dir /data --no-create-home plinth \
    && install --directory --owner plinth --group plinth --mode 0700 /data
COPY --from=build /opt/plinth /opt/plinth
ENV PATH=/opt/plinth/bin:$PATH \
    SERVER_HOST=0.0.0.0 \
    DATA_DIR=/data/plinth \
    MANAGEMENT_PORT=9105 \
    PLINTH_JAVA_OPTIONS=-XX:MaxRAMPercentage=50
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 1105
HEALTHCHECK --start-period=60s CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/$MANAGEMENT_PORT && printf 'GET /ready HTTP/1.0\\r\\n\\r\\n' >&3 && head -n 1 <&3 | grep -q ' 200 '"]
ENTRYPOINT ["plinth"]
CMD ["serve"]
