FROM python:3.12-slim AS build

RUN pip install --no-cache-dir uv==0.13.15
ENV UV_PROJECT_ENVIRONMENT=/opt/netdesign UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1 UV_PYTHON_DOWNLOADS=never
WORKDIR /source

# Dependencies change less often than the code, so they get a layer of their own.
COPY pyproject.toml uv.lock ./
RUN uv sync --frozen --no-dev --no-install-project
COPY README.md ./
COPY app app
COPY worker worker
COPY solver solver
RUN uv sync --frozen --no-dev --no-editable


FROM python:3.12-slim

RUN useradd --create-home --uid 10001 netdesign \
    && install --directory --owner netdesign --mode 700 /data
COPY --from=build /opt/netdesign /opt/netdesign
ENV PATH=/opt/netdesign/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/home/netdesign/kernels \
    NETDESIGN_DATA_DIR=/data
USER 10001
WORKDIR /home/netdesign

# Compiled for the processor that builds the image. On another kind, a worker compiles again as it starts.
RUN python -c "from solver.solving import warm_up; warm_up()"

EXPOSE 8000
ENTRYPOINT ["netdesign"]
CMD ["serve", "--host", "0.0.0.0"]
