FROM python:3.11-slim AS build
RUN python -m venv /opt/steerfolio
WORKDIR /source
COPY requirements requirements
RUN /opt/steerfolio/bin/pip install --no-cache-dir --constraint requirements/dev.txt \
    --requirement requirements/run.txt distributed
COPY pyproject.toml README.md ./
COPY backend backend
COPY frontend frontend
COPY migrations migrations
RUN /opt/steerfolio/bin/pip install --no-cache-dir --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home steerfolio && install -d -o steerfolio -m 700 /data
COPY --from=build /opt/steerfolio /opt/steerfolio
ENV PATH=/opt/steerfolio/bin:$PATH STEERFOLIO_DATA_DIR=/data
USER 10001
WORKDIR /home/steerfolio
EXPOSE 8000
CMD ["steerfolio", "serve", "--host", "0.0.0.0", "--port", "8000", "--no-link"]
