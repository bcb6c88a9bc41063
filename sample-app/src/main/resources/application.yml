# chunk4j needs no property.
sample:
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

logging.level.root: warn

---
spring:
  config.activate.on-profile: localstack
  cloud.aws.sqs.endpoint: ${LOCALSTACK_ENDPOINT:http://127.0.0.1:4566}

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
