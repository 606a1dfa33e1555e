# Build from the repository's root: docker build -f docker/Dockerfile -t ratingbook .
FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY application application
COPY domain domain
COPY infrastructure infrastructure
COPY interfaces interfaces
COPY scheduler scheduler
RUN python -m venv /opt/ratingbook \
    && /opt/ratingbook/bin/pip install --no-cache-dir -c requirements.lock ".[postgres]" \
    && /opt/ratingbook/bin/pip uninstall --yes pip

FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data ratingbook \
    && install -d -o ratingbook -g ratingbook -m 700 /data
COPY --from=build /opt/ratingbook /opt/ratingbook
ENV PATH=/opt/ratingbook/bin:$PATH
ENV RATINGBOOK_DB=/data/ratingbook.db
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=8); c.request('GET', '/health'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["ratingbook"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
