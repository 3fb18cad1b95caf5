# One image with both commands. From the top of the checkout:
#
#   docker build -f deploy/Dockerfile -t eitcluster .

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN deploy/publish.sh "" /opt/eit

FROM mcr.microsoft.com/dotnet/runtime-deps:10.0
# Gmsh meshes 3-D shapes for the coordinator. Workers never need it: --build-arg PROGRAMS= leaves it out.
ARG PROGRAMS=gmsh
RUN if [ -n "$PROGRAMS" ]; then \
      apt-get update && apt-get install -y --no-install-recommends $PROGRAMS && rm -rf /var/lib/apt/lists/*; \
    fi
COPY --from=build /opt/eit /opt/eit
ENV PATH=/opt/eit:$PATH
USER 1654
WORKDIR /work
CMD ["eit", "--help"]
