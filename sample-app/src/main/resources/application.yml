# chunk4j needs no property. These give some queues a bucket or a key, and let a file have any size.
chunk4j:
  max-payload-size: 1TB
  stitch.max-disk: 1TB
  encryption.keys.sample: ${sample.key}
  destinations:
    parcels-bucket.offload.bucket: parcels
    files-bucket.offload.bucket: parcels
    secrets.encryption.active-key: sample
    "[secrets.fifo].encryption.active-key": sample
    secrets-bucket:
      offload.bucket: parcels
      encryption.active-key: sample

sample:
  # For what goes as chunks, which the embedded brokers keep in memory.
  max-size: 64MB

spring:
  main:
    banner-mode: "off"
    web-application-type: none
  cloud.aws:
    region.static: us-east-1
    # Both emulators accept any credentials.
    credentials:
      access-key: test
      secret-key: test
    # Shutdown waits for the poll in progress.
    sqs.listener.poll-timeout: 2s
    s3.path-style-access-enabled: true

logging.level:
  root: warn
  # The embedded S3 server has no lifecycle rules, and its objects go when the sample ends.
  io.chunk4j.lifecycle: error

---
spring:
  config.activate.on-profile: localstack
  cloud.aws.sqs.endpoint: ${LOCALSTACK_ENDPOINT:http://127.0.0.1:4566}
  cloud.aws.s3.endpoint: ${LOCALSTACK_ENDPOINT:http://127.0.0.1:4566}

---
spring:
  config.activate.on-profile: activemq
  activemq.broker-url: tcp://127.0.0.1:61616

---
spring:
  config.activate.on-profile: web
  main.web-application-type: servlet
  servlet.multipart.enabled: false
server:
  address: 127.0.0.1
  # A browser shows no reply until its upload has ended, however large that is.
  tomcat.max-swallow-size: -1
