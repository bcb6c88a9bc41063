# LocalStack for the sample's queues and its bucket: docker compose up --wait
# Add --profile activemq, --profile postgres or --profile redis for the others. See docs/sample.md.
name: chunk4j

services:
  localstack:
    # The last release that needs no auth token.
    image: localstack/localstack:4.14.0
    ports:
      - "127.0.0.1:4566:4566"
    environment:
      SERVICES: sqs,s3,sns
      LOCALSTACK_HOST: 127.0.0.1:4566
      SQS_ENDPOINT_STRATEGY: path
      SQS_DISABLE_CLOUDWATCH_METRICS: "1"
      DISABLE_EVENTS: "1"
      SKIP_SSL_CERT_DOWNLOAD: "1"
    volumes:
      - ./sample-app/localstack:/etc/localstack/init/ready.d:ro
    healthcheck:
      # Healthy once the queues and the bucket exist.
      test: ["CMD-SHELL", "curl -fs http://127.0.0.1:4566/_localstack/init/ready | grep -q SUCCESSFUL"]
      interval: 2s
      retries: 60

  activemq:
    image: apache/activemq-classic:6.1.7
    profiles: [activemq]
    ports:
      - "127.0.0.1:61616:61616"
    healthcheck:
      test: ["CMD", "bash", "-c", "</dev/tcp/127.0.0.1/61616"]
      interval: 5s
      retries: 24

  postgres:
    image: postgres:17
    profiles: [postgres]
    ports:
      - "127.0.0.1:5432:5432"
    environment:
      POSTGRES_USER: chunk4j
      POSTGRES_PASSWORD: chunk4j
    healthcheck:
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "chunk4j"]
      interval: 2s
      retries: 60

  redis:
    image: redis:7.4
    profiles: [redis]
    # A store must neither forget chunks on a restart nor evict them.
    command: ["redis-server", "--appendonly", "yes", "--appendfsync", "always", "--maxmemory-policy", "noeviction"]
    ports:
      - "127.0.0.1:6379:6379"
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 2s
      retries: 60
